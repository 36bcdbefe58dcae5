using System.CommandLine;
using Monitor.Bench;
using Monitor.Load;

var rounds = new Option<int>("--rounds") { Description = "How often each contender runs; the median counts.", DefaultValueFactory = _ => 3 };
var values = new Option<long>("--values") { Description = "How many values to send.", DefaultValueFactory = _ => 100_000_000 };
var rate = new Option<double?>("--rate") { Description = "Records a second. Default: half of the throughput, which is measured first." };
var kills = new Option<int>("--kills") { Description = "For each kind of store.", DefaultValueFactory = _ => 100 };
var series = new Option<int>("--series") { Description = "How many there are.", DefaultValueFactory = _ => 100_000 };
var seed = new Option<int>("--seed") { DefaultValueFactory = _ => 1 };
var transactions = new Option<bool>("--transactions") { Description = "Sets kafka.transactions, which only a real broker honours." };
var atOnce = new Option<bool>("--at-once") { Description = "A tenth of the series change at one moment." };
var files = new Option<FileInfo[]>("--file") { Description = "Files of series to measure beside the seeded ones.", AllowMultipleArgumentsPerToken = true }.AcceptExistingOnly();
var partitions = new Option<int>("--partitions") { DefaultValueFactory = _ => 128 };
var records = new Option<int>("--records") { DefaultValueFactory = _ => 3_000_000 };
var programs = new Option<FileInfo[]>("--beside") { Description = "Other builds of sigmawatch to measure in turns with this one.", AllowMultipleArgumentsPerToken = true }.AcceptExistingOnly();
Argument<string> address = new("address"), topic = new("topic");

var bareLoop = new Command(BareLoop.Command) { address, topic };
bareLoop.Hidden = true;
bareLoop.SetAction(parsed => BareLoop.Run(parsed.GetRequiredValue(address), parsed.GetRequiredValue(topic), Throughput.Backlog));

var root = new RootCommand("Measures detection, replay, and the whole daemon on the embedded broker or on the one that SIGMAWATCH_TEST_KAFKA names. Without a command it runs the main ones.")
{
    Measure("detection", "Values a second and memory, without Kafka.", parsed => Task.Run(() => Detection.Run(Series(parsed), parsed.GetValue(rounds))), files, rounds),
    Measure("throughput", "Records a second, beside a bare consumer loop and kcat.", parsed => Throughput.Compare(Workload.All(Series(parsed)), parsed.GetValue(rounds)), files, rounds),
    Measure("cold-start", "Records a second from the start of the process, beside kcat. The series are the files', or steady noise.", RunColdStart, partitions, records, programs, files, rounds),
    Measure("steady", "Latency and memory over a long run at half load.", async parsed => await Steady.Run(parsed.GetValue(rate) ?? (await Throughput.OfDaemon() / 2), parsed.GetValue(values), parsed.GetValue(atOnce)), rate, values, atOnce),
    Measure("fleet", "Restoring, memory, rate, scrapes and checkpoints with 10,000 and 100,000 series.", _ => Fleet.Run()),
    Measure("overview", "Processor time of the pages with 100,000 open incidents.", _ => Overview.Run(series: 100_000)),
    Measure("snapshot", "Starting a fleet from a snapshot beside starting it from SQLite, and a backup of it.", parsed => WarmStart.Run(parsed.GetValue(series), parsed.GetValue(rounds)), series, rounds),
    Measure("replay", "Processor time, rows a second and memory of replay.", parsed => Replay.Run(Files(parsed), parsed.GetValue(rounds)), files, rounds),
    Measure("test", "Seconds of the test command at 500,000 rows and at ten times as many.", parsed => TestScaling.Run(parsed.GetValue(rounds)), rounds),
    Measure("subgroups", "False pages and delays in subgroups, beside an S chart and an EWMA of variances.", _ => Task.Run(ControlCharts.Run)),
    Measure("kills", "The long form of the crash test.", parsed => Kills.Run(parsed.GetValue(kills), parsed.GetValue(seed), parsed.GetValue(transactions)), kills, seed, transactions),
    bareLoop,
};
root.SetAction(async _ =>
{
    Detection.Run([], rounds: 3);
    double half = await Throughput.Compare(Workload.All([]), rounds: 3) / 2;
    await Steady.Run(half, values: 100_000_000, atOnce: false);
    await Steady.Run(half, values: 30_000_000, atOnce: true);
    await Fleet.Run();
    await Overview.Run(series: 100_000);
    await Replay.Run([], rounds: 3);
});
return await root.Parse(args).InvokeAsync();

Task RunColdStart(ParseResult parsed) => ColdStart.Run(
    new Backlog(parsed.GetValue(partitions), parsed.GetValue(records)),
    Series(parsed) is [_, ..] recordings ? Workload.All(recordings)[0] : Workload.Steady,
    (parsed.GetValue(programs) ?? []).Select(program => program.FullName),
    parsed.GetValue(rounds));

Recording[][] Files(ParseResult parsed) => [.. (parsed.GetValue(files) ?? []).Select(file => Recording.Read(file.FullName))];

Recording[] Series(ParseResult parsed) => [.. Files(parsed).SelectMany(file => file)];

static Command Measure(string name, string description, Func<ParseResult, Task> run, params Option[] options)
{
    var command = new Command(name, description);
    Array.ForEach(options, command.Add);
    command.SetAction(run);
    return command;
}
