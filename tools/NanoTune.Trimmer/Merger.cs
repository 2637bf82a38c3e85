using Mono.Cecil;
using Mono.Cecil.Cil;

namespace NanoTune.Trimmer;

/// <summary>Moves every type of one library into a later one, and leaves it empty. No library between the two may use it.</summary>
/// <remarks>Mono.Cecil reads a member lazily, from the module that holds it, so the types are copied and not handed over.</remarks>
internal sealed class Merger
{
    private readonly ModuleDefinition _into;
    private readonly Dictionary<IMemberDefinition, MemberReference> _copies = [];

    private Merger(ModuleDefinition into) => _into = into;

    public static void Move(ModuleDefinition from, ModuleDefinition into, ModuleDefinition[] programs)
    {
        // The later library's own types are copied too, which rids them of every reference to the earlier one.
        Merger merger = new(into);
        MethodDefinition? entryPoint = into.EntryPoint;
        TypeDefinition[] originals = [.. from.Types.Concat(into.Types).Where(type => type.Name != "<Module>")];
        TypeDefinition[] copies = [.. originals.Select(merger.Declare)];
        foreach (IMemberDefinition original in merger._copies.Keys)
        {
            merger.Complete(original);
        }

        foreach ((TypeDefinition original, TypeDefinition copy) in originals.Zip(copies))
        {
            // The compiler gives each assembly a class of this name, for the contents of its arrays.
            copy.Name += original.Module == from && original.Name == "<PrivateImplementationDetails>" ? "2" : "";
            original.Module.Types.Remove(original);
            into.Types.Add(copy);
        }

        into.EntryPoint = entryPoint == null ? null : (MethodDefinition)merger._copies[entryPoint];
        from.AssemblyReferences.Where(name => name.Name != from.TypeSystem.CoreLibrary.Name).ToList()
            .ForEach(name => from.AssemblyReferences.Remove(name));
        foreach (ModuleDefinition user in programs.Append(into))
        {
            Redirect(user, from, into);
        }
    }

    private static void Redirect(ModuleDefinition user, ModuleDefinition from, ModuleDefinition into)
    {
        AssemblyNameReference? old = user.AssemblyReferences.FirstOrDefault(name => name.Name == from.Assembly.Name.Name);
        if (old == null)
        {
            return;
        }

        foreach (TypeReference type in user.GetTypeReferences().Where(type => user != into && !type.IsNested && type.Scope == old))
        {
            type.Scope = user.ImportReference(into.Types[0]).Scope;
        }

        user.AssemblyReferences.Remove(old);
    }

    private TypeDefinition Declare(TypeDefinition type)
    {
        TypeDefinition copy = new(type.Namespace, type.Name, type.Attributes);
        (copy.PackingSize, copy.ClassSize) = (type.PackingSize, type.ClassSize);
        _copies[type] = copy;
        foreach (FieldDefinition field in type.Fields)
        {
            copy.Fields.Add(new FieldDefinition(field.Name, field.Attributes, field.FieldType));
            _copies[field] = copy.Fields[^1];
        }

        foreach (MethodDefinition method in type.Methods)
        {
            copy.Methods.Add(new MethodDefinition(method.Name, method.Attributes, method.ReturnType));
            copy.Methods[^1].ImplAttributes = method.ImplAttributes;
            _copies[method] = copy.Methods[^1];
        }

        type.NestedTypes.Select(Declare).ToList().ForEach(copy.NestedTypes.Add);
        return copy;
    }

    private void Complete(IMemberDefinition original)
    {
        switch (original, _copies[original])
        {
            case (TypeDefinition type, TypeDefinition copy):
                copy.BaseType = type.BaseType == null ? null : Map(type.BaseType);
                type.Interfaces.ToList().ForEach(parent => copy.Interfaces.Add(new InterfaceImplementation(Map(parent.InterfaceType))));
                break;
            case (FieldDefinition field, FieldDefinition copy):
                (copy.FieldType, copy.InitialValue) = (Map(field.FieldType), field.InitialValue);
                (copy.Constant, copy.HasConstant) = (field.Constant, field.HasConstant);
                break;
            case (MethodDefinition method, MethodDefinition copy):
                copy.ReturnType = Map(method.ReturnType);
                method.Overrides.ToList().ForEach(slot => copy.Overrides.Add((MethodReference)Map(slot)));
                foreach (ParameterDefinition parameter in method.Parameters)
                {
                    ParameterAttributes attributes = parameter.Attributes & ~ParameterAttributes.HasDefault;
                    copy.Parameters.Add(new ParameterDefinition(parameter.Name, attributes, Map(parameter.ParameterType)));
                }

                if (method.HasBody)
                {
                    MoveBody(method.Body, copy.Body);
                }

                break;
        }
    }

    private void MoveBody(MethodBody body, MethodBody copy)
    {
        copy.InitLocals = body.InitLocals;
        foreach (VariableDefinition local in body.Variables)
        {
            local.VariableType = Map(local.VariableType);
            copy.Variables.Add(local);
        }

        foreach (ExceptionHandler block in body.ExceptionHandlers)
        {
            block.CatchType = block.CatchType == null ? null : Map(block.CatchType);
            copy.ExceptionHandlers.Add(block);
        }

        foreach (Instruction at in body.Instructions)
        {
            at.Operand = at.Operand switch
            {
                ParameterDefinition parameter when parameter == body.ThisParameter => copy.ThisParameter,
                ParameterDefinition parameter => copy.Method.Parameters[parameter.Index],
                TypeReference type => Map(type),
                MemberReference member => Map(member),
                var other => other,
            };
            copy.Instructions.Add(at);
        }
    }

    private MemberReference Map(MemberReference member) => _copies.GetValueOrDefault(member.Resolve())
        ?? (member is FieldReference field ? _into.ImportReference(field) : _into.ImportReference((MethodReference)member));

    private TypeReference Map(TypeReference type) => type switch
    {
        ArrayType array => new ArrayType(Map(array.ElementType)),
        ByReferenceType address => new ByReferenceType(Map(address.ElementType)),
        _ => (TypeReference?)_copies.GetValueOrDefault(type.Resolve()) ?? _into.ImportReference(type),
    };
}
