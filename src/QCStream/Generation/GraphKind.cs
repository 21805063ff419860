using System.Globalization;
using QCStream.Graphs;
using QCStream.Runtime;

namespace QCStream.Generation;

/// <summary>A family of generated graphs, with the parameters that <c>generate</c> offers for it.</summary>
internal sealed record GraphKind(
    string Name,
    string Help,
    IReadOnlyList<GraphParameter> Parameters,
    Func<IReadOnlyDictionary<string, decimal>, ulong, Original?, GeneratedGraph> Create)
{
    /// <summary>Whether it is made from a user's network, which <see cref="Create"/> then needs.</summary>
    public bool HasOriginal { get; init; }

    public static IReadOnlyList<GraphKind> All { get; } =
    [
        new("power-law", "A large power-law graph with hubs, and dense groups planted beneath its core.",
            [
                new("vertices", "Ids to draw from; those that get no edge do not appear.", 1e5m, 16, int.MaxValue - 1),
                new("edges", "Background edges to draw; a few repeat.", 0, 0, 1e13m)
                {
                    Follows = ("ten a vertex", p => 10 * p["vertices"]),
                },
                new("size", "Members of the largest group.", 120, 2, 3000),
                new("min-size", "Members of the smallest group.", 0, 2, 3000)
                {
                    Follows = ("21, or --size if less", p => Math.Min(21, p["size"])),
                },
                new("groups", "Planted groups.", 0, 0, 1e7m)
                {
                    Follows = ("100, or as many as fit",
                        p => Math.Clamp(Math.Floor(p["vertices"] / (p["size"] + p["min-size"] + 2)), 1, 100)),
                },
                new("noise", "The share of its group that a member may miss.", 0.08m, 0, 0.5m, Whole: false),
            ],
            (p, seed, _) => new PowerLawGraph((int)p["vertices"], (long)p["edges"], (int)p["groups"],
                (int)p["size"], (int)p["min-size"], p["noise"], seed)),
        new("overlapping", "Overlapping communities, after Brunato, Hoos and Battiti.",
            [
                new("vertices", "Vertices, N.", 128, 2, 1e5m),
                new("groups", "Communities, G.", 4, 1, 1e4m),
                new("overlap", "Neighbouring communities share this many times N/G.", 0.125m, 0, 100, Whole: false),
                new("p-in", "The chance of an edge, for each community that two share.", 0.7m, 0, 1, Whole: false),
                new("p-out", "The chance of an edge between two that share none.", 0.1m, 0, 1, Whole: false),
            ],
            (p, seed, _) => new OverlappingGraph((int)p["vertices"], (int)p["groups"], p["overlap"],
                (double)p["p-in"], (double)p["p-out"], seed)),
        new("noisy-clique", "A co-authorship graph that has lost edges; the truth is its maximum clique before that.",
            [
                new("vertices", "Authors.", 2000, 3, 1e7m),
                new("size", "Members of the maximum clique.", 30, 3, 3000),
                new("noise", "The chance that an edge is lost.", 0.05m, 0, 1, Whole: false),
            ],
            (p, seed, _) => new NoisyCliqueGraph((int)p["vertices"], (int)p["size"], (double)p["noise"], seed)),
        new("geometric", "Random points, joined when close: one piece with communities everywhere, and no truth.",
            [
                new("vertices", "Points.", 1e5m, 2, int.MaxValue - 1),
                new("degree", "The mean number of neighbours.", 16, 1, 200, Whole: false),
            ],
            (p, seed, _) => new GeometricGraph((int)p["vertices"], (double)p["degree"], seed)),
        new("kronecker", "Graph500's Kronecker graph: hubs around one vast core that thins evenly, and no truth.",
            [
                new("scale", "There are 2^N ids; those that get no edge do not appear.", 16, 2, 30),
                new("edge-factor", "Edges to draw for each id; a few repeat.", 16, 1, 1000),
            ],
            (p, seed, _) => new KroneckerGraph((int)p["scale"], (long)p["edge-factor"] << (int)p["scale"], seed)),
        new("girg", "A geometric inhomogeneous random graph: hubs, and communities of every size, with no truth.",
            [
                new("vertices", "Points.", 1e5m, 2, 1e9m),
                new("degree", "About the mean number of neighbours.", 20, 1, 1000, Whole: false),
                new("exponent", "Of the degrees' power law; the lower, the larger the hubs.", 2.5m, 2.1m, 10, false),
                new("temperature", "The higher, the more long edges and the fewer triangles.", 0.5m, 0, 0.9m, false),
            ],
            (p, seed, _) => new InhomogeneousGraph(
                (int)p["vertices"], (double)p["degree"], (double)p["exponent"], (double)p["temperature"], seed)),
        new("copies", "Copies of your network (--from), joined by random edges; the truth is each copy's vertices.",
            [
                new("copies", "How many.", 10, 2, 1e6m),
                new("bridges", "Edges between copies, as a share of those within them.", 0.01m, 0, 1, Whole: false),
            ],
            (p, seed, from) => new CopiedGraph(from!.Network, (int)p["copies"], p["bridges"], seed, from.Workspace))
        {
            HasOriginal = true,
        },
    ];

    /// <summary>The value of each parameter, from its text or, where that is null, its default.</summary>
    public Dictionary<string, decimal> Resolve(Func<string, string?> textOf)
    {
        var values = new Dictionary<string, decimal>();
        foreach (var parameter in Parameters)
        {
            string? text = textOf(parameter.Name);
            values[parameter.Name] =
                text is null && parameter.Follows is { } rule ? rule.Value(values) : parameter.Parse(text);
        }

        return values;
    }
}

/// <summary>A user's network to generate from, and room for its edges.</summary>
internal sealed record Original(Csr Network, Workspace Workspace);

/// <summary>One number that shapes a generated graph.</summary>
internal sealed record GraphParameter(
    string Name, string Help, decimal Default, decimal Least, decimal Most, bool Whole = true)
{
    /// <summary>A default that depends on the parameters before this one.</summary>
    public (string Text, Func<IReadOnlyDictionary<string, decimal>, decimal> Value)? Follows { get; init; }

    public string Description => $"{Help} Default: {Follows?.Text ?? Format(Default)}.";

    public static string Format(decimal value) => value.ToString("0.##################", CultureInfo.InvariantCulture);

    /// <summary>Reads a value such as 0.7 or 1e7; null gives the default.</summary>
    public decimal Parse(string? text)
    {
        decimal value = Default;
        if ((text is not null && !decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value))
            || value < Least || value > Most || (Whole && !decimal.IsInteger(value)))
        {
            throw new InputException($"--{Name} must be a {(Whole ? "whole " : "")}number from {Format(Least)} "
                + $"to {Format(Most)}, not '{text}'.");
        }

        return value;
    }
}
