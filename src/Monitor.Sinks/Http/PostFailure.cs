using System.Net;

namespace Monitor.Sinks.Http;

/// <param name="Problem">For the log.</param>
/// <param name="Status">Null when there was no answer.</param>
/// <param name="RetryAfter">The wait that the receiver has asked for.</param>
internal sealed record PostFailure(string Problem, HttpStatusCode? Status = null, TimeSpan? RetryAfter = null)
{
    /// <summary>Every other failure is about the receiver or our settings, and would meet any other body too.</summary>
    public bool MayConcernBody => Status is HttpStatusCode.BadRequest or HttpStatusCode.Conflict or HttpStatusCode.RequestEntityTooLarge or HttpStatusCode.UnprocessableEntity;
}
