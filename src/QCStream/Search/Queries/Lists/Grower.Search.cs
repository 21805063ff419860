using System.Runtime.InteropServices;
using QCStream.Models;
using QCStream.Search.Solvers;
using static QCStream.Search.Queries.Lists.ListTuning;

namespace QCStream.Search.Queries.Lists;

/// <summary>Decides which outsiders the halo search sees under the claims, and what it may spend.</summary>
internal sealed partial class Grower
{
    private enum Start
    {
        /// <summary>The members qualify, and only a larger set replaces them.</summary>
        Community,

        /// <summary>They need not qualify.</summary>
        AnySet,

        /// <summary>They only mark the place: the solver builds its own start.</summary>
        Scratch,
    }

    /// <summary>Grows a seed. It may not stand in for a named heuristic, which gets only its place.</summary>
    public Find GrowSeed(ReadOnlySpan<int> set, ulong seed, CancellationToken stop)
    {
        if (IsNamedHeuristic(options))
        {
            return GrowFrom(set, Start.Scratch, Deep(set.Length, level: 0), Brief, seed, stop);
        }

        Load(set);
        return Grow(Candidate.Seed, Brief, seed, stop);
    }

    /// <summary>Grows the community that the solver makes of a set which need not be one.</summary>
    public Find GrowAnySet(ReadOnlySpan<int> set, Effort effort, ulong seed, CancellationToken stop) =>
        GrowFrom(set, Start.AnySet, effort, effort, seed, stop);

    private Find GrowFrom(
        ReadOnlySpan<int> set, Start start, Effort first, Effort then, ulong seed, CancellationToken stop)
    {
        string name = options.Solver;
        leastHolder = 0;
        Load(set);
        CountLinks(first.HaloShare);
        Repair(Search(first, start, seed, ref name, stop) ? [.. members] : []);
        return Grow(name, then, seed, stop);
    }

    /// <summary>False if the members stay as they are.</summary>
    private bool Search(Effort effort, Start start, ulong seed, ref string name, CancellationToken stop)
    {
        int size = members.Count, room = (int)Math.Min(View.Capacity, (long)size + effort.ReachOf(size));
        long quota = claims.Overlap.Floor(size + 1) - shared;
        halo.AddCounted(room, v => MayJoin(v) && (claims.IsFree(v) || quota-- > 0));

        // A small set in a sparse place has few neighbours, and a larger community may lie a hop or two further.
        int hops = View.Count > size ? effort.Hops - 1 : 0;
        halo.AddHops(hops, room, HaloRoom * room, longest: room, v => claims.IsFree(v), CancellationToken.None);
        AddStrangers(model.Connected || effort == Brief ? 0 : room - View.Count);

        // One outsider alone would have been an extension.
        if (start == Start.Community && View.Count < size + 2)
        {
            return false;
        }

        SearchTask task =
            halo.TaskFrom(start == Start.Scratch ? [] : CollectionsMarshal.AsSpan(members), seed + (ulong)size);
        Steps += task.Graph.EdgeCount / EntriesPerStep;
        SolverResult found = halo.Run(task with
        {
            // A search again is worth at least as much time as gathering its halo took.
            Patience = Math.Max(effort.PatienceOf(size), effort == Brief ? 0 : halo.Counter.Entries / EntriesPerStep),
            MaxSteps = Math.Max(1, MaxSteps - Steps),
            Target = TargetOf(options),
            Stop = stop,
        });
        Steps += found.Steps;
        if (found.Members.Length <= (start == Start.Community ? size : 1))
        {
            return false;
        }

        name = found.Solver;
        Load(found.Members);
        return true;
    }
}
