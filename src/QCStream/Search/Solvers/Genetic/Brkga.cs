using System.Runtime.InteropServices;
using QCStream.Search.Solvers.State;

namespace QCStream.Search.Solvers.Genetic;

/// <summary>Turns random keys into a community, and offers it to the run.</summary>
internal interface IDecoder
{
    /// <summary>Takes up the run's task, and says how many keys it needs: first, one for each vertex.</summary>
    int Begin();

    /// <param name="keys">Shares of 2^16.</param>
    /// <param name="restarts">How often the population was replaced in this task.</param>
    void Decode(ReadOnlySpan<ushort> keys, int restarts);
}

/// <summary>
/// The biased random-key genetic algorithm with restarts of Pinto, Ribeiro, Riveaux and Rosseti, "A BRKGA-based
/// matheuristic for the maximum quasi-clique problem with an exact local search strategy" (section 3): the elite
/// survives, mutants replace the worst, and the rest are offspring of an elite and a non-elite parent.
/// Departures: keys have 16 bits, and the task's start, if any, is written into the first individual. The paper does
/// not say after how many generations it restarts.
/// </summary>
internal sealed class Brkga : ISolver
{
    private const int KeysPerStep = 256;

    private readonly string name;
    private readonly SearchRun run;
    private readonly IDecoder decoder;
    private readonly int elite;
    private readonly int mutants;
    private readonly int inherit;
    private readonly int patience;
    private Individual[] population;
    private Individual[] next;
    private int length;
    private int restarts;

    public Brkga(string name, SearchRun run, SolverParameters parameters, IDecoder decoder)
    {
        (this.name, this.run, this.decoder) = (name, run, decoder);
        int size = parameters.Whole("brkga.population");
        elite = Math.Clamp((int)(parameters["brkga.elite"] * size), 1, size - 1);
        mutants = Math.Min((int)(parameters["brkga.mutants"] * size), size - elite);
        inherit = (int)(parameters["brkga.inherit"] * (1 << 16));
        patience = parameters.Whole("brkga.restart");
        population = [.. Enumerable.Range(0, size).Select(_ => new Individual())];
        next = [.. Enumerable.Range(0, size).Select(_ => new Individual())];
    }

    public SolverResult Search(in SearchTask task)
    {
        run.Begin(task, name);
        length = decoder.Begin();
        for (restarts = 0; !run.Done; restarts++)
        {
            Populate();
            for (int stale = 0; stale < patience && !run.Done; stale++)
            {
                int best = population[0].Fitness;
                Evolve();
                stale = population[0].Fitness > best ? -1 : stale;
            }
        }

        return run.Result();
    }

    private void Populate()
    {
        for (int index = 0; index < population.Length && !run.Done; index++)
        {
            Span<ushort> keys = Randomise(population[index]);
            if (restarts == 0 && index == 0)
            {
                foreach (int v in run.Best)
                {
                    keys[v] = 0;
                }
            }

            Evaluate(population[index]);
        }

        Rank();
    }

    private void Evolve()
    {
        for (int index = elite; index < next.Length && !run.Done; index++)
        {
            Span<ushort> keys = Randomise(next[index]);
            if (index < next.Length - mutants)
            {
                // The new random keys decide which parent passes on each gene.
                ReadOnlySpan<ushort> fit = population[run.Rng.Next(elite)].Keys;
                ReadOnlySpan<ushort> other = population[elite + run.Rng.Next(next.Length - elite)].Keys;
                for (int key = 0; key < keys.Length; key++)
                {
                    keys[key] = (ushort)(other[key] ^ ((other[key] ^ fit[key]) & ((keys[key] - inherit) >> 31)));
                }
            }

            Evaluate(next[index]);
        }

        for (int index = 0; index < elite; index++)
        {
            (population[index], next[index]) = (next[index], population[index]);
        }

        (population, next) = (next, population);
        Rank();
    }

    private Span<ushort> Randomise(Individual individual)
    {
        int words = (length + 3) / 4;
        if (individual.Keys.Length < 4 * words)
        {
            individual.Keys = new ushort[4 * words];
        }

        foreach (ref ulong word in MemoryMarshal.Cast<ushort, ulong>(individual.Keys.AsSpan(0, 4 * words)))
        {
            word = run.Rng.Next();
        }

        return individual.Keys.AsSpan(0, length);
    }

    private void Evaluate(Individual individual)
    {
        run.BeginRound();
        run.State.Clear();
        decoder.Decode(individual.Keys.AsSpan(0, length), restarts);
        individual.Fitness = run.RoundBestSize;
        run.Step(1 + (length / KeysPerStep));
    }

    /// <summary>
    /// Sorts the fittest first. New individuals precede old ones of equal fitness, so the elite can drift.
    /// </summary>
    private void Rank()
    {
        for (int index = 1; index < population.Length; index++)
        {
            for (int at = index; at > 0 && population[at - 1].Fitness <= population[at].Fitness; at--)
            {
                (population[at - 1], population[at]) = (population[at], population[at - 1]);
            }
        }
    }

    private sealed class Individual
    {
        public ushort[] Keys { get; set; } = [];

        public int Fitness { get; set; }
    }
}
