namespace QCStream.Search.Queries.Lists;

/// <summary>Where some work must end.</summary>
/// <param name="LastStep">Counted over the whole run.</param>
internal readonly record struct Limits(long LastStep, CancellationToken Stop)
{
    public static Limits None => new(long.MaxValue, CancellationToken.None);
}
