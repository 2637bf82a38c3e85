using Mono.Cecil;
using Mono.Cecil.Cil;

namespace NanoTune.Trimmer;

/// <summary>Replaces one call with a copy of the method that it calls. Both methods must be in their long forms.</summary>
internal sealed class CallSite(MethodBody caller, Instruction call, MethodDefinition callee)
{
    private readonly ModuleDefinition _module = caller.Method.Module;
    private readonly ParameterDefinition[] _parameters =
        [.. callee.HasThis ? [callee.Body.ThisParameter] : Array.Empty<ParameterDefinition>(), .. callee.Parameters];
    private readonly Dictionary<object, VariableDefinition> _locals = [];
    private readonly Dictionary<ParameterDefinition, (OpCode Code, object? Operand)> _forwarded = [];

    public void Inline()
    {
        ForwardPlainArguments();
        List<Instruction> code = [.. Enumerable.Reverse(_parameters).Except(_forwarded.Keys)
            .Select(parameter => Instruction.Create(OpCodes.Stloc, Local(parameter)))];
        LeaveLeadingArgumentsOnTheStack(code, out int skipped);

        Instruction end = Instruction.Create(OpCodes.Nop);
        Dictionary<Instruction, Instruction> copies = callee.Body.Instructions.Skip(skipped).ToDictionary(original => original, Copy);
        foreach (Instruction copy in callee.Body.Instructions.Skip(skipped).Select(original => copies[original]))
        {
            copy.Retarget(target => copies[target]);
            code.Add(copy.OpCode == OpCodes.Ret ? Redirect(copy, end) : copy);
        }

        call.Become(OpCodes.Nop);
        int at = caller.Instructions.IndexOf(call);
        code.Append(end).ToList().ForEach(instruction => caller.Instructions.Insert(++at, instruction));
    }

    private static Instruction Redirect(Instruction exit, Instruction end)
    {
        exit.Become(OpCodes.Br, end);
        return exit;
    }

    private static bool IsChanged(object variable, IEnumerable<Instruction> code) =>
        code.Any(instruction => instruction.Operand == variable && instruction.OpCode.Code is not (Code.Ldarg or Code.Ldloc));

    // An argument that is a constant or a variable is read where the copy uses it, and needs no local.
    private void ForwardPlainArguments()
    {
        HashSet<Instruction> labels = caller.Labels();
        List<Instruction> later = [];
        int above = 0, index = _parameters.Length - 1;
        bool isStart = true;
        Instruction at = call;
        while (index >= 0 && !labels.Contains(at) && at.Previous?.OpCode.FlowControl is FlowControl.Next or FlowControl.Call)
        {
            at = at.Previous;
            above += at.Pushes() - at.Pops();
            if (at.OpCode == OpCodes.Dup)
            {
                return;
            }

            if (isStart && IsPlain(at, later) && !IsChanged(_parameters[index], callee.Body.Instructions))
            {
                _forwarded[_parameters[index]] = (at.OpCode, at.Operand);
                at.Become(OpCodes.Nop);
            }

            later.Add(at);
            isStart = above == 1 || (isStart && at.OpCode == OpCodes.Nop);
            (above, index) = above == 1 ? (0, index - 1) : (above, index);
        }
    }

    private bool IsPlain(Instruction load, List<Instruction> later) => load.OpCode.Code switch
    {
        Code.Ldc_I4 or Code.Ldc_I8 or Code.Ldc_R4 or Code.Ldc_R8 or Code.Ldnull => true,
        Code.Ldarg or Code.Ldloc => !IsChanged(load.Operand, later)
            && !caller.Instructions.Any(other => other.Operand == load.Operand && other.OpCode.Code is Code.Ldarga or Code.Ldloca),
        _ => false,
    };

    // A method that begins by loading its arguments, in order and for the only time, finds them on the stack already.
    private void LeaveLeadingArgumentsOnTheStack(List<Instruction> stores, out int skipped)
    {
        HashSet<Instruction> labels = callee.Body.Labels();
        ParameterDefinition[] stacked = [.. _parameters.Except(_forwarded.Keys)];
        skipped = stacked.Zip(callee.Body.Instructions).TakeWhile(pair =>
            pair.Second.OpCode == OpCodes.Ldarg && pair.Second.Operand == pair.First && !labels.Contains(pair.Second)
            && callee.Body.Instructions.Count(instruction => instruction.Operand == pair.First) == 1).Count();
        stores.RemoveRange(stores.Count - skipped, skipped);
    }

    private Instruction Copy(Instruction original)
    {
        Instruction copy = Instruction.Create(OpCodes.Nop);
        (copy.OpCode, copy.Operand) = original.Operand switch
        {
            ParameterDefinition parameter when _forwarded.TryGetValue(parameter, out (OpCode, object?) load) => load,
            ParameterDefinition parameter => (
                original.OpCode.Code switch { Code.Ldarg => OpCodes.Ldloc, Code.Starg => OpCodes.Stloc, _ => OpCodes.Ldloca },
                Local(parameter)),
            VariableDefinition variable => (original.OpCode, Local(variable, variable.VariableType)),
            TypeReference type => (original.OpCode, _module.ImportReference(type)),
            FieldReference field => (original.OpCode, _module.ImportReference(field)),
            MethodReference method => (original.OpCode, _module.ImportReference(method)),
            var other => (original.OpCode, other),
        };
        return copy;
    }

    private VariableDefinition Local(ParameterDefinition parameter) => Local(parameter, parameter.ParameterType);

    private VariableDefinition Local(object original, TypeReference type)
    {
        if (!_locals.TryGetValue(original, out VariableDefinition? local))
        {
            _locals[original] = local = new VariableDefinition(_module.ImportReference(type));
            caller.Variables.Add(local);
            caller.InitLocals = true;
        }

        return local;
    }
}
