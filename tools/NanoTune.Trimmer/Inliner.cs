using Mono.Cecil;
using Mono.Cecil.Cil;
using Mono.Cecil.Rocks;

namespace NanoTune.Trimmer;

/// <summary>Chooses the calls to replace with the code that they call.</summary>
/// <remarks>
/// A call costs the interpreter as much as twelve plain instructions, and a frame of about 200 bytes while it lasts. An inlined call does
/// not check its object for null until it uses a field.
/// </remarks>
internal sealed class Inliner
{
    // Sizes in instructions. An accessor is no longer than its call.
    private const int Accessor = 4;
    private const int Small = 12;
    private const int SmallInAScan = 60;
    private const int LongInAScan = 700;
    private const int FewUses = 2;

    // The caller sets up the locals on each of its own calls, even those that never reach the inlined code.
    private const int MostLocals = 6;
    private const int MostLocalsInAScan = 20;
    private const int Headroom = 1500;

    private readonly ModuleDefinition[] _libraries;
    private readonly Dictionary<ModuleDefinition, int> _bytes;
    private readonly Dictionary<MethodDefinition, int> _uses;
    private readonly HashSet<MethodDefinition> _scan = [];
    private readonly HashSet<MethodDefinition> _visited = [];
    private readonly HashSet<MethodDefinition> _open = [];

    private Inliner(ModuleDefinition[] programs, ModuleDefinition[] libraries)
    {
        _libraries = libraries;
        _bytes = libraries.ToDictionary(library => library, CodeSize.Of);
        _uses = programs.Concat(libraries).Methods().SelectMany(Callees).CountBy(callee => callee).ToDictionary();
        Queue<MethodDefinition> pending =
            new(libraries.Methods().Where(method => method is { Name: "Scan", DeclaringType.Name: "Device" } || IsControlStep(method)));
        while (pending.TryDequeue(out MethodDefinition? method))
        {
            Callees(method).Where(callee => libraries.Contains(callee.Module) && _scan.Add(callee)).ToList().ForEach(pending.Enqueue);
            _scan.Add(method);
        }
    }

    /// <summary>Each round allows longer copies, so that the cheapest come first if an assembly fills up.</summary>
    public static void Apply(ModuleDefinition[] programs, ModuleDefinition[] libraries)
    {
        foreach ((int anywhere, int inAScan) in new[] { (Accessor, Accessor), (Accessor, SmallInAScan), (Small, SmallInAScan) })
        {
            Inliner round = new(programs, libraries);
            libraries.Methods().ToList().ForEach(method => round.Visit(method, anywhere, inAScan));
            Reachability.RemoveTheRest(programs, libraries);
        }
    }

    private static IEnumerable<MethodDefinition> Callees(MethodDefinition method) =>
        method.Instructions().Select(at => at.Operand).OfType<MethodReference>().Select(callee => callee.Resolve());

    // A controller or a filter, which runs in every scan.
    private static bool IsControlStep(MethodDefinition method) =>
        method is { Name: "Step" or "StepInRange" or "Aim", DeclaringType.Namespace: "NanoTune.Control" };

    // A struct is copied when it is passed, and allocated for each local.
    private static bool CanCopy(MethodDefinition callee) =>
        callee is { HasBody: true, IsConstructor: false, IsSynchronized: false, NoInlining: false, DeclaringType.IsValueType: false }
        && (!callee.IsVirtual || callee.IsFinal || callee.DeclaringType.IsSealed)
        && !callee.Body.HasExceptionHandlers
        && !callee.Parameters.Select(parameter => parameter.ParameterType).Concat(callee.Body.Variables.Select(local => local.VariableType))
            .Any(type => type.IsComposite() || type.IsPinned);

    // The metadata processor sizes a stack in one pass, and loses count of what lies beneath a throw, a switch or a loop.
    private static bool NeedsAnEmptyStack(MethodDefinition callee)
    {
        HashSet<Instruction> passed = [];
        return callee.Instructions()
            .Any(at => passed.Add(at) && (at.OpCode.Code is Code.Throw or Code.Switch || at.Targets().Any(passed.Contains)));
    }

    private static void Tidy(MethodBody body)
    {
        do
        {
            Branches.Straighten(body);
            Stores.SpellOutCopies(body);
        }
        while (Comparisons.Join(body) || Stores.Remove(body));

        // Copies on the stack leave more stores unread, and a shared slot may be copied to itself.
        Stores.UseCopies(body);
        Stores.Remove(body);
        Locals.Share(body);
        Branches.Straighten(body);
    }

    // Callees come first, so that a copy brings its own inlined calls along.
    private void Visit(MethodDefinition method, int anywhere, int inAScan)
    {
        if (!method.HasBody || !_libraries.Contains(method.Module) || !_visited.Add(method))
        {
            return;
        }

        _open.Add(method);
        Callees(method).ToList().ForEach(callee => Visit(callee, anywhere, inAScan));
        int before = CodeSize.Of(method), booked = _bytes[method.Module];
        MethodBody body = method.Body;
        body.SimplifyMacros();
        Dictionary<Instruction, int> depths = body.Depths();
        int freed = 0;

        // The first round tidies every method.
        bool isUntidy = inAScan == Accessor;
        foreach (Instruction call in body.Instructions.Where(at => at.OpCode.Code is Code.Call or Code.Callvirt && depths.ContainsKey(at))
            .ToArray())
        {
            MethodDefinition callee = ((MethodReference)call.Operand).Resolve();
            if (callee is { IsConstructor: true, DeclaringType.FullName: "System.Object" })
            {
                call.Become(OpCodes.Pop);
            }
            else if (Suits(method, callee, _scan.Contains(method) ? inAScan : anywhere, depths[call] - call.Pops()))
            {
                int bytes = CodeSize.Of(callee);
                freed += IsMoved(method, callee) ? bytes : 0;
                _bytes[method.Module] += IsMoved(method, callee) ? 0 : bytes;
                Inline(body, call, callee);
                isUntidy = true;
            }
        }

        if (isUntidy)
        {
            Tidy(body);
        }

        Branches.Shorten(body);
        _bytes[method.Module] = booked + CodeSize.Of(method) - before - freed;
        _open.Remove(method);
    }

    private void Inline(MethodBody body, Instruction call, MethodDefinition callee)
    {
        if (!IsMoved(body.Method, callee))
        {
            Callees(callee).ToList().ForEach(inner => _uses[inner]++);
        }

        callee.Body.SimplifyMacros();
        Stores.SpellOutCopies(body);
        new CallSite(body, call, callee).Inline();
        Branches.Shorten(callee.Body);
    }

    // Its only use is here, so the copy replaces it.
    private bool IsMoved(MethodDefinition caller, MethodDefinition callee) =>
        _uses[callee] == 1 && !callee.IsVirtual && callee.Module == caller.Module;

    private bool Suits(MethodDefinition caller, MethodDefinition callee, int longest, int beneath)
    {
        // What the entry point holds is never collected.
        if (!_libraries.Contains(callee.Module) || _open.Contains(callee) || !CanCopy(callee) || caller == caller.Module.EntryPoint
            || callee.Body.Variables.Count > (_scan.Contains(caller) ? MostLocalsInAScan : MostLocals)
            || (beneath > 0 && NeedsAnEmptyStack(callee)))
        {
            return false;
        }

        // Each member of another assembly that is named here takes four bytes of heap.
        int length = callee.Body.Instructions.Count;
        bool isFree = callee.Module == caller.Module
            || callee.Instructions().Select(at => at.Operand).OfType<MemberReference>().Distinct().Count() <= 1;
        longest = _uses[callee] <= FewUses && longest == SmallInAScan ? LongInAScan : longest;
        bool isWorthIt = (length <= longest && isFree) || (longest >= SmallInAScan && IsControlStep(callee));
        return length <= Accessor || IsMoved(caller, callee) || (isWorthIt && _bytes[caller.Module] < CodeSize.Limit - Headroom);
    }
}
