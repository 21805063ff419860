using System.Text;
using QCStream.Runtime;

namespace QCStream.Generation;

/// <summary>Writes a generated graph as text.</summary>
internal static class GraphWriter
{
    /// <summary>Writes one edge a line, and returns their number. One wave is written while the next is made.</summary>
    public static long WriteEdges(
        GeneratedGraph graph, Stream output, WorkerPool pool, CancellationToken cancel = default)
    {
        int wave = 4 * pool.Threads;
        EdgeText[] making = NewWave(wave), made = NewWave(wave);
        long lines = 0;
        for (long first = 0; first < (long)graph.Blocks + wave; first += wave)
        {
            cancel.ThrowIfCancellationRequested();
            pool.For(wave + 1, (_, index) =>
            {
                if (index == 0)
                {
                    lines += Drain(made, output);
                }
                else if (first + index <= graph.Blocks)
                {
                    graph.Emit((int)first + index - 1, making[index - 1]);
                }
            });
            (making, made) = (made, making);
        }

        return lines;
    }

    /// <summary>Writes one group a line: its ids, ascending, with spaces between.</summary>
    public static void WriteTruth(GeneratedGraph graph, Stream output)
    {
        using var writer = new StreamWriter(output, Encoding.ASCII, leaveOpen: true) { NewLine = "\n" };
        foreach (var group in graph.Truth ?? [])
        {
            writer.WriteLine(string.Join(' ', group.Order()));
        }
    }

    private static EdgeText[] NewWave(int blocks) => [.. Enumerable.Range(0, blocks).Select(_ => new EdgeText())];

    private static long Drain(EdgeText[] blocks, Stream output)
    {
        long lines = 0;
        foreach (var block in blocks)
        {
            output.Write(block.Bytes);
            lines += block.Count;
            block.Clear();
        }

        return lines;
    }
}
