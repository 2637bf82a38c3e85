#if !NANOFRAMEWORK_1_0
namespace System;

/// <summary>The core library's view of part of an array.</summary>
public readonly struct SpanByte(byte[] array, int start, int length)
{
    public SpanByte(byte[] array)
        : this(array, 0, array.Length)
    {
    }

    public int Length => length;

    public ref byte this[int index] => ref array.AsSpan(start, length)[index];
}
#endif
