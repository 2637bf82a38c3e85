using System;

// The part of nanoFramework.TestFramework that MSTest shares. The portable tests are compiled against it, and it never runs.
namespace nanoFramework.TestFramework;

public sealed class TestClassAttribute : Attribute
{
}

public sealed class TestMethodAttribute : Attribute
{
}

[AttributeUsage(AttributeTargets.Method, AllowMultiple = true)]
public sealed class DataRowAttribute : Attribute
{
    public extern DataRowAttribute(params object[] arguments);
}

public static class Assert
{
    public static extern void AreEqual(bool expected, bool actual, string message = "");

    public static extern void AreEqual(int expected, int actual, string message = "");

    public static extern void AreEqual(long expected, long actual, string message = "");

    public static extern void AreEqual(double expected, double actual, string message = "");

    public static extern void AreEqual(string expected, string actual, string message = "");

    public static extern void AreEqual(object expected, object actual, string message = "");

    public static extern void AreNotEqual(object notExpected, object actual, string message = "");

    public static extern void AreSame(object expected, object actual, string message = "");

    public static extern void AreNotSame(object notExpected, object actual, string message = "");

    public static extern void IsTrue(bool condition, string message = "");

    public static extern void IsFalse(bool condition, string message = "");

    public static extern void IsNull(object value, string message = "");

    public static extern void IsNotNull(object value, string message = "");

    public static extern void Contains(string expected, string value, string message = "");

    public static extern void StartsWith(string expected, string value, string message = "");

    public static extern void EndsWith(string expected, string value, string message = "");
}

public static class CollectionAssert
{
    public static extern void AreEqual(System.Collections.ICollection expected, System.Collections.ICollection actual, string message = "");
}
