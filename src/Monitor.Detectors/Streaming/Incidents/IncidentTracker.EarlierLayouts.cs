using Monitor.Detectors.Streaming.Memory;
using Monitor.Detectors.Streaming.Storage;
using Monitor.Detectors.Streaming.Watchers;

namespace Monitor.Detectors.Streaming.Incidents;

/// <summary>Reads the incidents of layouts 1 to 3, which kept each sort in a form of its own, together with its finding.</summary>
internal sealed partial class IncidentTracker
{
    public void ReadEarlierLayout(StateCodec codec, DateTime? lastChange, FlatlineWatcher flatline, RankWatcher ranks, GaugeWatcher ofSpread, GaugeWatcher ofSpikes, LevelWatcher level)
    {
        LastChangeTime = lastChange;
        ReadEarlierFlatline(codec, flatline);
        ranks.ReadEarlierRelapses(codec);
        if (codec.Layout >= 2)
        {
            var (lowest, highest, isConfirmed) = (codec.Pass(0.0), codec.Pass(0.0), codec.Flag(false));
            AdoptNormals(ref places[0].Normals, lowest, highest, isKnown: highest > 0, isConfirmed);
        }

        ReadEarlierSpread(codec, ranks, ofSpread, ofSpikes);
        if (codec.Layout >= 2)
        {
            ReadEarlierLevel(codec, level);

            // Whether the incident had lost its watcher, which shows again when it is restored.
            _ = codec.Flag(false);
        }

        UpdateMode();
    }

    private static void AdoptNormals(ref EarlierNormals normals, double a, double b, bool isKnown, bool isConfirmed)
    {
        if (isKnown)
        {
            normals.Add(a, b);
        }

        if (isConfirmed)
        {
            normals.Confirm();
        }
    }

    private void Adopt(Finding finding, ChangeEvent told, IncidentAge age) =>
        PlaceOf(finding).Incident = new Incident(finding, told, age) { WaitsUntil = told.Status == EventStatus.Notice ? record.Count + 1 : 0 };

    private void ReadEarlierFlatline(StateCodec codec, FlatlineWatcher flatline)
    {
        var age = default(IncidentAge).Transfer(codec);
        var (start, longestUsual) = (codec.Pass(0L), codec.Pass(0L));
        mode.IsStuck = codec.Flag(false);
        var told = Events.Transfer(codec, null);
        if (flatline.ReadEarlierLayout(codec, start, longestUsual, hasPaged: told is not null) is { } run)
        {
            Adopt(run, told ?? Draft(run), age);
            if (told is null)
            {
                PlaceOf(run).Incident!.Withdraw();
            }
        }
    }

    private void ReadEarlierSpread(StateCodec codec, RankWatcher ranks, GaugeWatcher ofSpread, GaugeWatcher ofSpikes)
    {
        if (Events.Transfer(codec, null) is not { } told)
        {
            return;
        }

        var isOfGauge = codec.Layout >= 2 && codec.Flag(false);
        var incident = places[0].Incident = new Incident(new LostFinding(told), told, default);
        incident.Transfer(codec);
        var gauges = told.Kind == ChangeKind.Kurtosis ? ofSpikes : ofSpread;
        incident.Finding = isOfGauge ? gauges.AdoptEarlier(told, default(Novelty).Transfer(codec), codec.Pass(0L)) : ranks.AdoptEarlier(codec, told);
    }

    private void ReadEarlierLevel(StateCodec codec, LevelWatcher level)
    {
        var told = Events.Transfer(codec, null);
        var (age, smoothed, end, earlierNormal) = (default(IncidentAge).Transfer(codec), codec.Pass(0.0), codec.Pass(0L), codec.Pass(0.0));
        AdoptNormals(ref places[2].Normals, earlierNormal, earlierNormal, isKnown: !double.IsNaN(earlierNormal), isConfirmed: false);
        if (told is not null)
        {
            Adopt(level.AdoptEarlier(told, smoothed, end), told, age);
        }
    }
}
