namespace Monitor.Host.Decoding.Times;

internal enum DateWordKind
{
    Filler,
    Month,
    Morning,
    Afternoon,
    Quarter,
    MonthNumber,
    Week,

    /// <summary>A zone, with its offset in minutes.</summary>
    Zone,

    /// <summary>An abbreviation that several zones use.</summary>
    UnclearZone,
}

/// <summary>The words in dates, in English, German, French, Spanish, Italian, Portuguese and Dutch.</summary>
internal static class DateWords
{
    private static readonly string[] Months =
    [
        "january januar jänner janvier enero gennaio janeiro januari",
        "february februar février fevrier febrero febbraio fevereiro februari",
        "march märz maerz mrz mars marzo março maart mrt",
        "april avril abril aprile",
        "may mai mayo maggio maio mei",
        "june juni juin junio giugno junho",
        "july juli juillet julio luglio julho",
        "august août aout agosto augustus",
        "september septembre septiembre settembre setembro",
        "october oktober octobre octubre ottobre outubro",
        "november novembre noviembre novembro",
        "december dezember décembre decembre diciembre dicembre dezembro",
    ];

    private static readonly (string Names, int Hours)[] Zones =
    [
        ("Z UTC GMT UT WET", 0), ("CET MEZ WEST", 1), ("CEST MESZ EET", 2), ("EEST MSK", 3), ("HKT SGT", 8), ("JST KST", 9), ("AEST", 10), ("AEDT", 11),
        ("EDT", -4), ("EST", -5), ("MDT", -6), ("MST PDT", -7), ("PST", -8),
    ];

    private static readonly Dictionary<string, (DateWordKind Kind, int Number)>.AlternateLookup<ReadOnlySpan<char>> Words =
        Collect().GetAlternateLookup<ReadOnlySpan<char>>();

    public static bool TryFind(ReadOnlySpan<char> word, out (DateWordKind Kind, int Number) meaning) => Words.TryGetValue(word, out meaning);

    private static Dictionary<string, (DateWordKind, int)> Collect()
    {
        Dictionary<string, (DateWordKind, int)> words = new(StringComparer.OrdinalIgnoreCase);
        void Add(string names, DateWordKind kind, int number = 0, int shortest = int.MaxValue)
        {
            foreach (string name in names.Split(' '))
            {
                for (int length = Math.Min(shortest, name.Length); length <= name.Length; length++)
                {
                    words[name[..length]] = (kind, number);
                }
            }
        }

        Add("monday tuesday wednesday thursday friday saturday sunday", DateWordKind.Filler, shortest: 3);
        Add("montag dienstag mittwoch donnerstag freitag samstag sonntag", DateWordKind.Filler, shortest: 2);
        Add("t st nd rd th er at of de um à uhr 年 月 日 년 월 일", DateWordKind.Filler);
        Add("am 上午 午前 오전", DateWordKind.Morning);
        Add("pm 下午 午後 오후", DateWordKind.Afternoon);
        Add("q", DateWordKind.Quarter);
        Add("m", DateWordKind.MonthNumber);
        Add("w wk week kw cw", DateWordKind.Week);
        Add("CST CDT IST BST AST ADT ET CT MT PT", DateWordKind.UnclearZone);
        foreach (var (names, hours) in Zones)
        {
            Add(names, DateWordKind.Zone, hours * 60);
        }

        for (int month = 1; month <= Months.Length; month++)
        {
            Add(Months[month - 1], DateWordKind.Month, month, shortest: 3);
        }

        // The start of both juin and juillet.
        words.Remove("jui");
        return words;
    }
}
