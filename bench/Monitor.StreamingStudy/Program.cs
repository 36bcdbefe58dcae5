using System.CommandLine;
using Monitor.StreamingStudy;

Dictionary<string, Func<Study, Table>> tables = new()
{
    ["habits"] = study => study.Habits(),
    ["troubles"] = study => study.Troubles(),
    ["quiet"] = study => study.FalseAlarms(),
    ["budgets"] = study => study.Budgets(),
    ["changes"] = study => study.Changes(),
    ["detectors"] = study => study.Detectors(),
};

var only = new Option<string>("--only") { Description = "One table alone." }.AcceptOnlyFromAmong([.. tables.Keys]);
var size = new Option<double>("--size") { Description = "Multiplies the number of series.", DefaultValueFactory = _ => 1 };
var seed = new Option<int>("--seed") { Description = "Fixes the series.", DefaultValueFactory = _ => 1 };
var command = new RootCommand("Simulates streams, and prints the tables of docs/detection-method.md.") { only, size, seed };
command.SetAction(flags =>
{
    foreach (var (_, table) in tables.Where(table => (flags.GetValue(only) ?? table.Key) == table.Key))
    {
        table(new Study(flags.GetValue(size), flags.GetValue(seed))).Write(Console.Out);
    }
});
return command.Parse(args).Invoke();
