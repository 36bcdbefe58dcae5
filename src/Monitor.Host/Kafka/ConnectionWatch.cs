using System.Collections.Concurrent;
using System.Text.Json;
using Confluent.Kafka;
using Microsoft.Extensions.Logging;

namespace Monitor.Host.Kafka;

/// <summary>Follows the consumer's connection and membership, and says once what is wrong instead of at each retry.</summary>
internal sealed partial class ConnectionWatch(KafkaOptions kafka, ILogger log)
{
    private const int MostRemembered = 256;

    // Statistics come each second. A rebalance may wait a whole session for a member that has died.
    private readonly int longestRebalance = 5 + (kafka.Number("session.timeout.ms", ClientSettings.SessionMs) / 1000);

    private readonly ConcurrentDictionary<string, bool> reported = [];
    private readonly ConnectionFailure failure = new(kafka);
    private volatile IReadOnlyList<string> inputProblems = [];
    private volatile string? partitionProblem;
    private volatile string? groupProblem;
    private volatile bool isConnected;
    private volatile bool isMember;
    private int secondsOutside;
    private bool isReportedDown;

    public bool IsConnected => isConnected;

    /// <summary>Why this instance is not reading all that it should. Null while it is ready.</summary>
    public string? Obstacle =>
        !isConnected ? "not connected to Kafka"
        : inputProblems is [var first, ..] ? first
        : !isMember ? groupProblem ?? "joining the group"
        : partitionProblem;

    /// <summary>Why partitions may have been taken away without a hand-over.</summary>
    public string CauseOfLoss =>
        !isConnected ? "Kafka cannot be reached" : inputProblems is [var first, ..] ? first : "their topic is gone, or the group has ended this instance's session";

    /// <summary>The latest failure to talk to a broker.</summary>
    public string Cause => failure.Text;

    /// <summary>Called on the client's threads. Some failures are only logged.</summary>
    public void OnLog(LogMessage message)
    {
        if (message.Facility == "FAIL")
        {
            failure.Note(message.Message);
        }
    }

    public void OnError(Error error)
    {
        switch (error.Code)
        {
            case ErrorCode.Local_AllBrokersDown:
                isConnected = false;
                ReportDown();
                break;
            case ErrorCode.Local_Transport or ErrorCode.Local_Resolve or ErrorCode.Local_Ssl or ErrorCode.Local_Authentication or ErrorCode.Local_TimedOut:
                failure.Note(error.Reason);
                break;
            case ErrorCode.UnknownTopicOrPart or ErrorCode.Local_UnknownTopic or ErrorCode.Local_UnknownPartition:
                // The topic's keeper or the partition's own report says it.
                break;
            default:
                SayOnce($"Kafka reports: {error.Reason}");
                break;
        }
    }

    public void OnConsumeError(Error error, string? topic)
    {
        if (error.Code == ErrorCode.GroupAuthorizationFailed)
        {
            (groupProblem, isMember) = ($"the user lacks the Read right on the group {kafka.GroupId}", false);
            SayOnce(groupProblem);
        }
        else if (error.Code is not (ErrorCode.UnknownTopicOrPart or ErrorCode.Local_UnknownTopic or ErrorCode.TopicAuthorizationFailed) || topic is null)
        {
            SayOnce($"Kafka reports: {error.Reason}");
        }
        else if (topic.StartsWith('^'))
        {
            SayOnce("No topic matches a monitor's pattern");
        }
    }

    /// <summary>What is wrong with the topics that the monitors name. Called on any thread.</summary>
    public void OnInputProblems(IReadOnlyList<string> problems)
    {
        foreach (string problem in problems.Except(inputProblems))
        {
            Say(problem);
        }

        inputProblems = problems;
    }

    public void OnPartitionProblem(string? problem) => partitionProblem = problem;

    /// <summary>librdkafka tells of a failure at once, but of a recovery only in its statistics.</summary>
    public void OnStatistics(string json)
    {
        using var statistics = JsonDocument.Parse(json);

        // The first address only tells where the brokers are, and may answer though none of them does.
        if (statistics.RootElement.GetProperty("brokers").EnumerateObject().Select(broker => broker.Value)
            .Any(broker => broker.GetProperty("state").ValueEquals("UP") && !broker.GetProperty("source").ValueEquals("configured")))
        {
            Connected();
        }

        // A member that is given no partition is ready all the same.
        if (statistics.RootElement.TryGetProperty("cgrp", out var group) && group.GetProperty("join_state").ValueEquals("steady"))
        {
            Joined();
        }
        else if (isConnected && inputProblems.Count == 0 && ++secondsOutside == longestRebalance)
        {
            isMember = false;
            Say(groupProblem ??= $"the group {kafka.GroupId} has not taken this instance in" + (kafka.UsesClassicGroup ? "" : ", as when the broker lacks group.protocol: consumer"));
        }
    }

    public void OnAssigned(bool anything)
    {
        Connected();
        Joined();
        if (anything)
        {
            reported.Clear();
        }
    }

    public void OnLost() => isMember = false;

    [LoggerMessage(LogLevel.Warning, "Kafka at {Servers} cannot be reached ({Cause}). Trying again until it can.")]
    private static partial void LogDown(ILogger logger, string servers, string cause);

    [LoggerMessage(LogLevel.Information, "Connected to Kafka at {Servers}.")]
    private static partial void LogConnected(ILogger logger, string servers);

    [LoggerMessage(LogLevel.Warning, "{Problem}. Trying again until that changes.")]
    private static partial void LogProblem(ILogger logger, string problem);

    private void Joined() => (isMember, groupProblem, secondsOutside) = (true, null, 0);

    private void ReportDown()
    {
        if (!isReportedDown)
        {
            isReportedDown = true;
            LogDown(log, kafka.BootstrapServers, failure.Text);
        }
    }

    private void Connected()
    {
        if (!isConnected)
        {
            (isConnected, isReportedDown) = (true, false);
            LogConnected(log, kafka.BootstrapServers);
        }
    }

    private void SayOnce(string problem)
    {
        if (reported.Count < MostRemembered && reported.TryAdd(problem, true))
        {
            Say(problem);
        }
    }

    private void Say(string problem) => LogProblem(log, char.ToUpperInvariant(problem[0]) + problem[1..].TrimEnd('.'));
}
