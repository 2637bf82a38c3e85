using System.Reflection;

namespace NanoTune.Tests.Desktop;

/// <summary>
/// The heap that an object and all that it reaches would take on a 32-bit nanoCLR: a block of 12 bytes for each object and each field,
/// and two blocks ahead of an array's packed elements.
/// </summary>
internal static class DeviceHeap
{
    private const int Block = 12;

    public static int Bytes(object root) => Bytes(root, new HashSet<object>(ReferenceEqualityComparer.Instance));

    private static int Bytes(object value, HashSet<object> seen) => value is null or ValueType || !seen.Add(value) ? 0 : value switch
    {
        // A literal's characters stay in flash.
        string text => Block + (ReferenceEquals(string.IsInterned(text), text) ? 0 : Blocks(text.Length + 1)),
        object[] items => (2 * Block) + items.Sum(item => Block + Bytes(item, seen)),
        Array packed => (2 * Block) + Blocks(Buffer.ByteLength(packed)),
        _ => Block + Fields(value.GetType()).Sum(field => Block + Bytes(field.GetValue(value), seen)),
    };

    private static int Blocks(int bytes) => (bytes + Block - 1) / Block * Block;

    private static IEnumerable<FieldInfo> Fields(Type type) => type is null
        ? []
        : type.GetFields(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly)
            .Concat(Fields(type.BaseType));
}
