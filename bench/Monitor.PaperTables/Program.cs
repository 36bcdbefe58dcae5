using System.CommandLine;
using Monitor.PaperTables;

RejectionTable[] tables = [FourierPaper.Variance, FourierPaper.FourthMoment, AsymptoticPaper.Variance, FourierPaper.Rivals];

var replications = new Option<int>("--replications") { Description = "Series simulated for each cell.", DefaultValueFactory = _ => 2000 };
var permutations = new Option<int>("--permutations") { Description = "Permutations for each series.", DefaultValueFactory = _ => 499 };
var seed = new Option<int>("--seed") { Description = "Fixes the series and the permutations.", Recursive = true, DefaultValueFactory = _ => 1 };
var only = new Option<string>("--only") { Description = "One table alone." }.AcceptOnlyFromAmong([.. tables.Select(table => table.Key), SegmentPaper.Key]);
var method = new Option<string>("--method") { Description = "One method alone." }.AcceptOnlyFromAmong(Timings.Names);
var speed = new Command("speed", "Times each method instead.") { method };
speed.SetAction(flags => Timings.Measure(flags.GetValue(method), flags.GetValue(seed), Console.Out));
var command = new RootCommand("Reproduces the papers' tables. Exits 1 unless nine rates in ten are within 3 points and none is beyond 6.")
{
    replications, permutations, seed, only, speed,
};
foreach (var (option, least) in new[] { (replications, 1), (permutations, 19) })
{
    option.Validators.Add(flag =>
    {
        if (flag.Tokens is [var token] && int.TryParse(token.Value, out var count) && count < least)
        {
            flag.AddError($"{option.Name} must be at least {least}.");
        }
    });
}

command.SetAction(flags =>
{
    bool Wanted(string key) => (flags.GetValue(only) ?? key) == key;

    var gaps = new List<double>();
    foreach (var table in tables.Where(table => Wanted(table.Key)))
    {
        var found = table.Reproduce(flags.GetValue(replications), flags.GetValue(permutations), flags.GetValue(seed), Console.Out);
        gaps.AddRange(table == FourierPaper.Rivals ? [] : found);
    }

    if (Wanted(SegmentPaper.Key))
    {
        SegmentPaper.Reproduce(flags.GetValue(replications), flags.GetValue(seed), Console.Out);
    }

    if (gaps.Count == 0)
    {
        return 0;
    }

    var close = gaps.Count(gap => gap <= 3);
    Console.WriteLine($"{close} of {gaps.Count} counted rates are within 3 points of the published ones; the largest gap is {gaps.Max():F1}.");
    return close >= 0.9 * gaps.Count && gaps.Max() <= 6 ? 0 : 1;
});
return command.Parse(args).Invoke();
