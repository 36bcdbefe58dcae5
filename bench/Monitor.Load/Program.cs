using System.CommandLine;
using Monitor.Load;

var rounds = new Option<int>("--rounds") { Description = "How often each contender runs; the median counts.", DefaultValueFactory = _ => 3 };
var values = new Option<long>("--values") { Description = "How many values to send.", DefaultValueFactory = _ => 100_000_000 };
var rate = new Option<double?>("--rate") { Description = "Records a second. Default: half of the throughput, which is measured first." };
var kills = new Option<int>("--kills") { Description = "For each kind of store.", DefaultValueFactory = _ => 100 };
var seed = new Option<int>("--seed") { DefaultValueFactory = _ => 1 };
var transactions = new Option<bool>("--transactions") { Description = "Sets kafka.transactions, which only a real broker honours." };
Argument<string> address = new("address"), topic = new("topic");

var bareLoop = new Command(BareLoop.Command) { address, topic };
bareLoop.Hidden = true;
bareLoop.SetAction(parsed => BareLoop.Run(parsed.GetRequiredValue(address), parsed.GetRequiredValue(topic), Throughput.Backlog));

var root = new RootCommand("Measures the whole daemon on the embedded broker. Without a command: all but the kills.")
{
    Measure("throughput", "Records a second, beside a bare consumer loop and kcat.", parsed => Throughput.Compare(parsed.GetValue(rounds)), rounds),
    Measure("steady", "Latency and memory over a long run at half load.", async parsed => await Steady.Run(parsed.GetValue(rate) ?? (await Throughput.OfDaemon() / 2), parsed.GetValue(values)), rate, values),
    Measure("fleet", "Restoring, memory, rate and scrapes with 10,000 and 100,000 series.", _ => Fleet.Run()),
    Measure("replay", "Rows a second and memory of replay.", _ => Replay.Run()),
    Measure("kills", "The long form of the crash test.", parsed => Kills.Run(parsed.GetValue(kills), parsed.GetValue(seed), parsed.GetValue(transactions)), kills, seed, transactions),
    bareLoop,
};
root.SetAction(async _ =>
{
    await Steady.Run(await Throughput.Compare(rounds: 3) / 2, values: 100_000_000);
    await Fleet.Run();
    await Replay.Run();
});
return await root.Parse(args).InvokeAsync();

static Command Measure(string name, string description, Func<ParseResult, Task> run, params Option[] options)
{
    var command = new Command(name, description);
    Array.ForEach(options, command.Add);
    command.SetAction(run);
    return command;
}
