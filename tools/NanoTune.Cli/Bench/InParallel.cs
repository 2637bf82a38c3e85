using System.Collections.Concurrent;
using NanoTune.Cli.Shell;
using Spectre.Console;

namespace NanoTune.Cli.Bench;

/// <summary>Independent simulations, on every core.</summary>
internal static class InParallel
{
    /// <summary>Gives the results in the items' order.</summary>
    /// <exception cref="CommandException">One of them was refused.</exception>
    public static TResult[] Run<TItem, TResult>(IReadOnlyList<TItem> items, ProgressTask bar, Func<TItem, TResult> run)
    {
        bar.MaxValue = items.Count;
        var results = new TResult[items.Count];
        try
        {
            var cores = new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount };
            Parallel.ForEach(Partitioner.Create(0, items.Count, 1), cores, range =>
            {
                results[range.Item1] = run(items[range.Item1]);
                bar.Increment(1);
            });
        }
        catch (AggregateException failures) when (failures.InnerException is CommandException refusal)
        {
            throw refusal;
        }

        return results;
    }
}
