using Mono.Cecil;
using Mono.Cecil.Cil;

namespace NanoTune.Trimmer;

/// <summary>Replaces the call of a method that only reads or writes a field with that read or write.</summary>
internal static class Accessors
{
    public static void Inline(ModuleDefinition[] callers, ModuleDefinition[] libraries)
    {
        foreach (MethodDefinition caller in callers.Methods())
        {
            foreach (Instruction call in caller.Instructions().Where(instruction => instruction.OpCode.Code is Code.Call or Code.Callvirt))
            {
                MethodDefinition callee = ((MethodReference)call.Operand).Resolve();
                if (libraries.Contains(callee.Module) && SoleAccess(callee) is { Operand: FieldDefinition field } access)
                {
                    field.IsPublic = true;
                    field.IsInitOnly = false;

                    // Both instructions are five bytes long, so every branch keeps its reach.
                    call.OpCode = access.OpCode;
                    call.Operand = caller.Module.ImportReference(field);
                }
            }
        }
    }

    private static Instruction? SoleAccess(MethodDefinition method)
    {
        if (method.IsStatic || method.IsConstructor || (method.IsVirtual && !method.IsFinal) || method.DeclaringType.IsValueType)
        {
            return null;
        }

        Instruction[] body = [.. method.Instructions()];
        return (method.Parameters.Count, body.Select(instruction => instruction.OpCode.Code).ToArray()) switch
        {
            (0, [Code.Ldarg_0, Code.Ldfld, Code.Ret]) => body[1],
            (1, [Code.Ldarg_0, Code.Ldarg_1, Code.Stfld, Code.Ret]) => body[2],
            _ => null,
        };
    }
}
