using System.CommandLine;
using Monitor.Bench;
using Monitor.Detectors.Streaming;
using Monitor.Detectors.Streaming.Memory;
using Monitor.FieldStudy;
using Monitor.StreamingStudy;

var paths = new Argument<FileInfo[]>("files") { Description = "Recordings of ordinary operation.", Arity = ArgumentArity.OneOrMore }.AcceptExistingOnly();
var prices = new Option<bool>("--prices") { Description = "The files hold prices." };
var search = new Option<bool>("--search") { Description = "Looks for better margins on recordings of processes, and prints them as source." };
var trials = new Option<int>("--trials") { Description = "How often each change is planted in each file.", DefaultValueFactory = _ => 40 };
var seed = new Option<int>("--seed") { Description = "Fixes the planted changes.", DefaultValueFactory = _ => 1 };
var command = new RootCommand("Counts the pages on real series, and the planted changes that are found in them.") { paths, prices, search, trials, seed };
command.Validators.Add(flags =>
{
    if (flags.GetValue(prices) && flags.GetValue(search))
    {
        flags.AddError("--search is for processes, so it cannot be used with --prices.");
    }
});
command.SetAction(flags =>
{
    var (settings, plantings) = flags.GetValue(prices)
        ? (new DetectionSettings { Profile = Profile.Returns, Transform = Transform.LogReturn }, Planting.OnPrices)
        : (new DetectionSettings(), Planting.OnProcesses);
    var files = Array.ConvertAll(flags.GetRequiredValue(paths), path =>
        new FieldFile(path.Name, Recording.Read(path.FullName), plantings, flags.GetValue(trials), new Random(flags.GetValue(seed))));
    if (flags.GetValue(search))
    {
        settings = settings with { Margins = MarginSearch.Run(Margins.Shipped, new Judge(files, settings).Improves, Console.Error) };
        Console.WriteLine($"{MarginSearch.AsSource(settings.Margins)}\n");
    }

    FileScore[] scores = [.. files.AsParallel().AsOrdered().Select(file => file.Score(settings))];
    new Table(
        ["File", "Series", "Pages", "Late", "Kurtosis", "Blockwise", .. plantings.Select(planting => planting.Name)],
        [.. files.Zip(scores, (file, score) => Row(file.Name, [score])), Row("all", scores)]).Write(Console.Out);

    string[] Row(string name, FileScore[] of) =>
    [
        name, $"{of.Sum(score => score.Series)}", $"{of.Sum(score => score.Pages)}", $"{of.Sum(score => score.Late)}",
        $"{of.Sum(score => score.OfKurtosis)}", $"{of.Sum(score => score.OfBlockwise)}",
        .. plantings.Select((_, i) => Judge.Found(of, i) is var share && double.IsFinite(share) ? $"{100 * share:F0}%" : "none planted"),
    ];
});
return command.Parse(args).Invoke();
