using System.Text.RegularExpressions;

namespace Monitor.Host.Files.Layout;

/// <summary>What the names of columns mean. Names are compared by their <see cref="KeyOf"/>.</summary>
internal static partial class ColumnWords
{
    public static HashSet<string> Time { get; } = Set(
        "time timestamp datetime date ts epoch unix unixtime timeutc timestamputc datum zeit zeitstempel zeitpunkt uhrzeit fecha hora heure horodatage tijd");

    /// <summary>These are parts of a time, or count periods.</summary>
    public static HashSet<string> Period { get; } = Set(
        "year quarter month week day weekday hour minute period interval halfhour hourending settlementperiod timeofday starttime endtime clock hhmm hrmn hhmmss slot timeslot monat woche stunde");

    public static HashSet<string> Value { get; } = Set("value wert messwert valeur valor valore waarde obsvalue varvalue");

    /// <summary>In order of preference.</summary>
    public static IReadOnlyList<HashSet<string>> Prices { get; } =
    [
        Set("adjclose adjustedclose closeadj closeadjusted adjusted adjcloseprice"),
        Set("close closelast closeprice closingprice schluss schlusskurs clôture cierre chiusura fechamento zamkniecie 收盘 收盘价 終値"),
        Set("price kurs preis prix precio"),
        Set("last lastprice pxlast settle zuletzt dernier último ultimo"),
    ];

    public static HashSet<string> Series { get; } = Set(
        "series seriesid seriesname symbol sym ticker tagname tagid tagpath varname pointname sensorid sensorname deviceid devicename instrumentid metricname "
        + "station stationid entityid productid isin permno machineid assetid nodeid uniqueid itemid siteno device instrument machine asset host");

    /// <summary>These may also stand above measurements.</summary>
    public static HashSet<string> Source { get; } = Set("tag sensor metric variable parameter channel signal measurement field pair point");

    public static HashSet<string> Quality { get; } = Set("quality status statuscode qualität qualitycode opcquality qualityflag qc qcflag");

    /// <summary>These describe a reading, and name no series.</summary>
    public static HashSet<string> Remark { get; } = Set("side flag flags unit units weekday day month comment note notes label");

    /// <summary>These name a series in some tables and a row in others.</summary>
    public static HashSet<string> PerhapsSeries { get; } = Set("name id key code item stock");

    /// <summary>These number like devices in some tables and rows in others.</summary>
    public static HashSet<string> Numbering { get; } = Set("index idx id cpu gpu core node port");

    public static HashSet<string> Counter { get; } = Set("index idx unnamed row rownames record no nr n i t id step sample seq sequence obs observation elapsed seconds offset x xvalue");

    public static HashSet<string> Summary { get; } = Set("total totals sum summe gesamt average avg mean mittelwert median min minimum max maximum count stdev std");

    /// <summary>The letters of a name in lower case, without a unit in brackets.</summary>
    public static string KeyOf(string name) =>
        name.StartsWith("Unnamed: ", StringComparison.Ordinal) ? "unnamed" : string.Concat(Bracketed().Replace(name, "").Where(char.IsLetterOrDigit)).ToLowerInvariant();

    public static bool IsKnown(string name) => KeyOf(name) is var key
        && (key is "year" or "name" || Prices.Concat([Time, Value, Series, Source]).Any(words => words.Contains(key)));

    /// <summary>Whether it says what one thing is doing. To split a series by that would hide the very changes that are looked for.</summary>
    public static bool DescribesState(string key) => State().IsMatch(key);

    private static HashSet<string> Set(string words) => [.. words.Split(' ')];

    [GeneratedRegex(
        "(?:state|status|mode|phase|stage|step|regime|class|type|event|alarm|fault|anomaly|label|batch"
        + "|lot|shift|operator|recipe|cycle|season|session|direction|condition|version|firmware)(?:id|no|name)?$")]
    private static partial Regex State();

    // Also the number in "4. close".
    [GeneratedRegex(@"(?<=\S)\s*[(\[][^(\[]*[)\]]$|^[0-9]+\. ")]
    private static partial Regex Bracketed();
}
