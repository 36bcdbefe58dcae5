using System.Collections.Concurrent;
using System.Text.Json;
using Confluent.Kafka;
using Microsoft.Extensions.Logging;

namespace Monitor.Host.Kafka;

/// <summary>Follows the consumer's connection, and says once what is wrong instead of at each retry. Fed on the consumer's thread, but for <see cref="OnMissingTopic"/>.</summary>
internal sealed partial class ConnectionWatch(string servers, ILogger log)
{
    private const int MostRemembered = 256;

    private readonly ConcurrentDictionary<string, bool> reported = [];
    private volatile bool isConnected;
    private volatile bool hasJoined;
    private volatile bool isOpening;
    private bool isReportedDown;
    private string cause = "no answer";

    public bool IsConnected => isConnected;

    public bool IsReady => isConnected && hasJoined && !isOpening;

    public void OnError(Error error)
    {
        switch (error.Code)
        {
            case ErrorCode.Local_AllBrokersDown:
                isConnected = false;
                if (!isReportedDown)
                {
                    isReportedDown = true;
                    LogDown(log, servers, cause);
                }

                break;
            case ErrorCode.Local_Transport or ErrorCode.Local_Resolve or ErrorCode.Local_Ssl or ErrorCode.Local_Authentication or ErrorCode.Local_TimedOut:
                cause = error.Reason.Split(" (after ")[0];
                break;
            default:
                SayOnce(error.Code.ToString(), $"Kafka reports: {error.Reason}");
                break;
        }
    }

    public void OnConsumeError(Error error, string? topic)
    {
        if (error.Code is ErrorCode.UnknownTopicOrPart or ErrorCode.Local_UnknownTopic && topic is not null)
        {
            OnMissingTopic(topic);
        }
        else
        {
            SayOnce($"{topic} {error.Code}", $"Kafka reports: {error.Reason}");
        }
    }

    public void OnMissingTopic(string topic) => SayOnce(topic, topic.StartsWith('^') ? "No topic matches a monitor's pattern" : $"The topic {topic} does not exist");

    /// <summary>librdkafka tells of a failure at once, but of a recovery only in its statistics.</summary>
    public void OnStatistics(string json)
    {
        using var statistics = JsonDocument.Parse(json);
        if (statistics.RootElement.GetProperty("brokers").EnumerateObject().Any(broker => broker.Value.GetProperty("state").ValueEquals("UP")))
        {
            Connected();
        }

        // A member that is given no partition is ready all the same.
        hasJoined |= statistics.RootElement.TryGetProperty("cgrp", out var group) && group.GetProperty("join_state").ValueEquals("steady");
    }

    public void OnAssigning()
    {
        Connected();
        isOpening = true;
    }

    public void OnAssigned(bool anything)
    {
        (hasJoined, isOpening) = (true, false);
        if (anything)
        {
            reported.Clear();
        }
    }

    private void Connected()
    {
        if (!isConnected)
        {
            (isConnected, isReportedDown) = (true, false);
            LogConnected(log, servers);
        }
    }

    private void SayOnce(string key, string problem)
    {
        if (reported.Count < MostRemembered && reported.TryAdd(key, true))
        {
            LogProblem(log, problem.TrimEnd('.'));
        }
    }

    [LoggerMessage(LogLevel.Warning, "Kafka at {Servers} cannot be reached ({Cause}). Trying again until it can.")]
    private static partial void LogDown(ILogger logger, string servers, string cause);

    [LoggerMessage(LogLevel.Information, "Connected to Kafka at {Servers}.")]
    private static partial void LogConnected(ILogger logger, string servers);

    [LoggerMessage(LogLevel.Warning, "{Problem}. Trying again until that changes.")]
    private static partial void LogProblem(ILogger logger, string problem);
}
