using MathNet.Numerics.Distributions;
using Monitor.Host.Configuration;
using Monitor.Host.Monitors;
using Monitor.Sinks.Fleet;
using Monitor.Tests;

namespace Monitor.Host.Tests.Monitors;

/// <summary><c>only_while</c>.</summary>
public sealed class GateTests
{
    private const string Gated = "overrides: [{ series: '*.flow', only_while: { series: '{1}.on', above: 0.5 } }]";

    [Theory]
    [InlineData(true, true)]
    [InlineData(true, false)]
    [InlineData(false, true)]
    [InlineData(false, false)]
    public void No_stopped_value_is_analysed_wherever_the_gate_stands_among_the_readings_of_a_moment(bool gateComesFirst, bool inOneRecord)
    {
        var run = new TableRun($"{Gated}, exclude: '*.on'");
        for (int minute = 0; minute < 12; minute++)
        {
            (string, double) flow = ("p.flow", minute), gate = ("p.on", minute / 3 % 2 == 0 ? 1 : 0);
            (string, double)[] readings = gateComesFirst ? [gate, flow] : [flow, gate];
            foreach (var record in readings.Chunk(inOneRecord ? 2 : 1))
            {
                run.Record(minute, record).Reopen();
            }
        }

        Assert.Equal([0, 1, 2, 6, 7, 8], run.Analysed("p.flow"));
        Assert.Equal(new GateStatus("p.on", GateState.Stopped, TableRun.Start.AddMinutes(9)), run.Table.Find("p.flow")!.Gate!.Status);
    }

    [Fact]
    public void A_gate_that_reports_only_its_changes_is_read_first_in_its_record_and_holds_nothing_up()
    {
        var run = new TableRun(Gated).Record(0, ("p.on", 1)).Record(10, ("p.flow", 1)).Record(11, ("p.flow", 2));
        Assert.Equal([1, 2], run.Analysed("p.flow"));

        run.Record(12, ("p.flow", 3), ("p.on", 0)).Record(13, ("p.flow", 4)).Record(14, ("p.flow", 5), ("p.on", 1));

        Assert.Equal([1, 2, 5], run.Analysed("p.flow"));
        Assert.Equal(2, run.Table.Notes[ReadingNote.Stopped]);
    }

    [Theory]
    [InlineData("2m")]
    [InlineData("2")]
    public void A_series_may_gate_itself_and_waits_until_it_has_settled(string settle)
    {
        var run = new TableRun($"only_while: {{ series: a, above: 0, below: 100, settle: {settle} }}");
        foreach (var (minute, value) in new[] { 1, 2, 3, 4, 0, 6, 7, 8, 100, 10 }.Index())
        {
            run.Record(minute, ("a", value));
        }

        Assert.Equal([3, 4, 8], run.Analysed("a"));
    }

    [Theory]
    [InlineData("")]
    [InlineData("interval: 1m,")]
    public void The_joint_between_two_runs_is_no_step(string interval)
    {
        var run = new TableRun($"transform: diff, {interval} {Gated}");
        foreach (var (minute, value) in new[] { 1, 2, 3, 0, 0, 50, 51, 52, 0, 0, 0, 0 }.Index())
        {
            run.Record(minute, ("p.flow", value), ("p.on", value));
        }

        Assert.Equal([1, 1, 1, 1], run.Analysed("p.flow"));
    }

    [Fact]
    public void A_gate_that_is_unseen_or_silent_does_not_blind()
    {
        var run = new TableRun(Gated).Feed("a", 0, 1);
        for (int minute = 0; minute < 100; minute++)
        {
            run.Record(minute, minute < 20 ? [("p.on", 0), ("p.flow", minute), ("q.flow", minute)] : [("p.flow", minute), ("q.flow", minute)]);
        }

        Assert.Equal((29, 100), (run.Analysed("p.flow")[0], run.Analysed("q.flow").Count));
        Assert.Equal((GateState.Silent, GateState.Unseen), (run.Table.Find("p.flow")!.Gate!.Status.State, run.Table.Find("q.flow")!.Gate!.Status.State));
        Assert.Equal(171, run.Table.Notes[ReadingNote.Ungated]);
    }

    [Fact]
    public void A_slow_gate_is_given_the_time_that_it_has_shown()
    {
        var run = new TableRun(Gated);
        for (int minute = 0; minute < 300; minute++)
        {
            run.Record(minute, minute % 60 == 0 ? [("p.on", minute < 120 ? 1 : 0), ("p.flow", minute)] : [("p.flow", minute)]);
        }

        Assert.Equal(119, run.Analysed("p.flow")[^1]);
    }

    [Fact]
    public void A_stopped_machine_need_not_report_while_its_gate_does()
    {
        var run = new TableRun($"silent_after: 10m, exclude: '*.on', {Gated}");
        for (int minute = 0; minute < 120; minute++)
        {
            run.Record(minute, minute < 20 ? [("p.on", 1), ("p.flow", minute)] : minute < 100 ? [("p.on", 0)] : []).Feed("ab", minute, minute + 1);
        }

        Assert.Equal(["p.flow silent"], run.Story);
        Assert.Equal(TableRun.Start.AddMinutes(109), run.Events[0].Change.DetectedTime);
    }

    [Fact]
    public async Task Replay_its_report_and_learn_all_leave_the_stops_out()
    {
        using var folder = new ScratchFolder();
        var random = new Random(1);
        string Row(int minute) => minute % 1000 >= 800
            ? FormattableString.Invariant($"{TableRun.Start.AddMinutes(minute):s},0,0\n")
            : FormattableString.Invariant($"{TableRun.Start.AddMinutes(minute):s},{Normal.Sample(random, 50, minute is > 3500 and < 3600 ? 10 : 1)},1\n");
        string file = folder.Write("a.csv", "time,p.flow,p.on\n" + string.Concat(Enumerable.Range(0, 4000).Select(Row)));
        string config = folder.Write("a.yaml", $"monitors: [{{ name: m, topic: t, exclude: '*.on', {Gated} }}]");

        var replay = await CommandRun.Run("replay", file, "--config", config, "--report", folder.PathOf("a.html"));
        var learn = await CommandRun.Run("learn", file, "--config", config, "--output", folder.PathOf("a.snapshot"));

        Assert.All([replay.Error, learn.Error], said => Assert.Contains("left out 800 readings, first of 'p.flow', because only_while", said));
        Assert.Contains("1 incident in 3,200 values", File.ReadAllText(folder.PathOf("a.html")));
    }

    [Theory]
    [InlineData("only_while: { series: a }", "needs 'above' or 'below'")]
    [InlineData("only_while: { above: 1 }", "'series' is missing")]
    [InlineData("only_while: { series: a, abov: 1 }", "Did you mean 'above'")]
    [InlineData("only_while: { series: a, above: 2, below: 1 }", "no value can be")]
    [InlineData("only_while: { series: '{1}', above: 1 }", "only an override")]
    [InlineData("overrides: [{ series: 'a*', only_while: { series: '{2}', above: 1 } }]", "has only 1")]
    public void A_gate_that_cannot_work_is_refused(string settings, string cause) => Assert.Contains(cause, Assert.Throws<UsageException>(() => new TableRun(settings)).Message);
}
