using Mono.Cecil.Cil;

namespace NanoTune.Trimmer;

/// <summary>Where a method's values come from and go to. It holds until an instruction is added or removed, or a branch changed.</summary>
internal sealed class Paths
{
    private readonly Instruction _entry;
    private readonly Instruction[] _handlers;
    private readonly Instruction[] _exits;
    private readonly Lazy<ILookup<Instruction, Instruction>> _before;

    public Paths(MethodBody body)
    {
        _entry = body.Instructions[0];
        _handlers = [.. body.ExceptionHandlers.SelectMany(block => new[] { block.HandlerStart, block.FilterStart }).OfType<Instruction>()];
        _exits = [.. body.Instructions.Where(at => at.OpCode == OpCodes.Leave).SelectMany(Flow.Targets)];
        _before = new(() => body.Instructions.SelectMany(After, (at, next) => (at, next)).ToLookup(step => step.next, step => step.at));
        Labels = body.Labels();
    }

    public HashSet<Instruction> Labels { get; }

    /// <summary>A handler may start after any instruction, and a finally block go on to where any leave does.</summary>
    public IEnumerable<Instruction> After(Instruction at) =>
        _handlers.Length == 0 ? at.Successors() : [.. at.Successors(), .. _handlers, .. at.OpCode == OpCodes.Endfinally ? _exits : []];

    /// <summary>The loads that can find what a store has put in its local.</summary>
    public Instruction[] Readers(Instruction store) =>
    [
        .. Walk(After(store), at => at.OpCode == OpCodes.Stloc && at.Operand == store.Operand ? [] : After(at))
            .Where(at => at.OpCode == OpCodes.Ldloc && at.Operand == store.Operand),
    ];

    /// <summary>Whether every way to an instruction leads through a store, after which nothing writes these variables.</summary>
    public bool AlwaysFollows(Instruction end, Instruction store, params object?[] variables) =>
        end != _entry && Walk(_before.Value[end], at => at == store ? [] : _before.Value[at])
            .All(at => at == store || (at != _entry && !(at.OpCode.Code is Code.Stloc or Code.Starg && variables.Contains(at.Operand))));

    /// <summary>The instructions that can have pushed the value which lies this deep in the stack before another.</summary>
    public IEnumerable<Instruction> Sources(Instruction user, int depth)
    {
        IEnumerable<(Instruction At, int Depth)> Before(Instruction next, int deep) =>
            _before.Value[next].Where(at => at.Successors().Contains(next)).Select(at => (at, deep));
        static bool IsSource((Instruction At, int Depth) step) => step.Depth < step.At.Pushes() && step.At.OpCode != OpCodes.Dup;

        return Walk(
                Before(user, depth),
                step => IsSource(step) ? [] : Before(step.At, Math.Max(step.Depth - step.At.Pushes() + step.At.Pops(), 0)))
            .Where(IsSource).Select(step => step.At);
    }

    private static IEnumerable<T> Walk<T>(IEnumerable<T> start, Func<T, IEnumerable<T>> onwards)
    {
        HashSet<T> seen = [];
        Queue<T> pending = new(start);
        while (pending.TryDequeue(out T? step))
        {
            if (seen.Add(step))
            {
                yield return step;
                foreach (T next in onwards(step))
                {
                    pending.Enqueue(next);
                }
            }
        }
    }
}
