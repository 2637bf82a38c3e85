using System;
using System.Reflection;
using nanoFramework.TestFramework;

namespace NanoTune.Tests.Runner;

/// <summary>
/// Runs the portable tests on nanoCLR for tests/run-on-nanoclr. Unlike nanoFramework's launcher it can pick classes,
/// names a test before it can crash the interpreter, and ends with a count, which proves that the run was whole.
/// </summary>
internal static class TestRunner
{
    private static int _passed;
    private static int _failed;

    private static void Main()
    {
        foreach (Type type in Assembly.Load("NFUnitTest").GetTypes())
        {
            if (type.IsClass && IsPicked(type) && Has(type.GetCustomAttributes(true), typeof(TestClassAttribute)))
            {
                foreach (MethodInfo method in type.GetMethods())
                {
                    RunCases(method, type.Name + "." + method.Name);
                }
            }
        }

        Console.WriteLine(_passed + " passed, " + _failed + " failed");
    }

    // On nanoCLR, searching for an empty string throws.
    private static bool IsPicked(Type type) => RunOptions.Filter.Length == 0 || type.FullName.IndexOf(RunOptions.Filter) >= 0;

    private static void RunCases(MethodInfo method, string name)
    {
        object[] attributes = method.GetCustomAttributes(true);
        int rows = 0;
        foreach (object attribute in attributes)
        {
            if (attribute is DataRowAttribute row)
            {
                Run(method, row.MethodParameters, name + " (row " + ++rows + ")");
            }
        }

        if (rows == 0 && Has(attributes, typeof(TestMethodAttribute)))
        {
            Run(method, null, name);
        }
    }

    private static void Run(MethodInfo method, object[] arguments, string name)
    {
        Console.WriteLine("start " + name);
        long start = DateTime.UtcNow.Ticks;
        try
        {
            method.Invoke(null, arguments);
            _passed++;
            Console.WriteLine("pass  " + name + ", " + ((DateTime.UtcNow.Ticks - start) / TimeSpan.TicksPerMillisecond) + " ms");
        }
        catch (Exception exception)
        {
            _failed++;
            Console.WriteLine("FAIL  " + name + ": " + exception.GetType().Name + ": " + exception.Message);
            Console.WriteLine(exception.StackTrace);
        }
    }

    private static bool Has(object[] attributes, Type wanted)
    {
        foreach (object attribute in attributes)
        {
            if (attribute.GetType() == wanted)
            {
                return true;
            }
        }

        return false;
    }
}
