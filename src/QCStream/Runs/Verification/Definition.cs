using System.Collections.Concurrent;
using System.Globalization;
using System.Numerics;
using QCStream.Runs.Results;

namespace QCStream.Runs.Verification;

/// <summary>
/// The definitions of the models as run.json states them, in exact arithmetic and apart from the search's.
/// </summary>
internal sealed class Definition
{
    private static readonly BigInteger One = BigInteger.Pow(10, 28);

    private readonly BigInteger edgeShare, degreeShare, overlapShare;
    private readonly int? k;
    private readonly ConcurrentDictionary<int, (long, long, long)> rules = [];

    public Definition(RunRecord record)
    {
        var model = record.Model;
        (edgeShare, degreeShare, k) = model switch
        {
            { Name: "edge", Gamma: > 0 and <= 1, Lambda: null or (>= 0 and <= 1), K: null } =>
                (Scaled(model.Gamma.Value), Scaled(model.Lambda ?? 0), null),
            { Name: "degree", Gamma: > 0 and <= 1, Lambda: null, K: null } => (0, Scaled(model.Gamma.Value), null),
            { Name: "plex", K: >= 1, Gamma: null, Lambda: null } => (BigInteger.Zero, BigInteger.Zero, model.K),
            _ => throw new FalseClaimException("run.json: the model is not one that QCStream has."),
        };
        decimal Option(string name, decimal most) =>
            decimal.TryParse(record.Options.GetValueOrDefault(name), CultureInfo.InvariantCulture, out decimal value)
            && value >= 0 && value <= most
                ? value
                : throw new FalseClaimException($"run.json: the option {name} is missing or out of range.");

        Connected = model.Connected;
        overlapShare = Scaled(Option("max_overlap", 1));
        Top = record.Options.GetValueOrDefault("top") == "all" ? SearchOptions.All : (int)Option("top", int.MaxValue);
        MinSize = (int)Option("min_size", int.MaxValue);
        Maximal = !record.Options.ContainsKey("whole_graph");
    }

    public bool Connected { get; }

    /// <summary>Whether no free vertex may extend a community. A solver that runs alone does not ensure that.</summary>
    public bool Maximal { get; }

    public int Top { get; }

    public int MinSize { get; }

    /// <summary>The least edges, the least neighbours of each member, and the most members in higher ranks.</summary>
    public (long Edges, long Neighbours, long Shared) For(int size) => rules.GetOrAdd(size, static (size, of) => (
        Ceiling(of.edgeShare * size * (size - 1) / 2),
        of.k is { } k ? size - k : Ceiling(of.degreeShare * (size - 1)),
        (long)(of.overlapShare * size / One)), this);

    private static long Ceiling(BigInteger scaled) => (long)((scaled + One - 1) / One);

    private static BigInteger Scaled(decimal share) => new(share * 1e28m);
}
