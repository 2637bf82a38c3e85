using System.Numerics;
using NanoTune.Cli.Analysis;
using NanoTune.Cli.Plants;
using NanoTune.Cli.Shell;
using NanoTune.Plants;

namespace NanoTune.Tests.Desktop.Cli;

[TestClass]
public class PlantExpressionTests
{
    private static readonly Complex S = new(0.3, 0.7);

    [TestMethod]
    [DataRow("2exp(-3s)/((5s+1)(s+1)^2)")]
    [DataRow("2*exp(-3*s)/(5*s+1)/(s+1)**2")]
    [DataRow(" 2 e^(-3s) / [(1 + 5 S)(1 + s)²] ")]
    [DataRow("2e^-3s/(5s+1)(s+1)(s+1)")]
    [DataRow("2/(5s^3+11s^2+7s+1) exp(-s*3)")]
    [DataRow("2·e^{−3s}·(5s+1)^-1/(s+1)^(2)")]
    [DataRow("--4e-1exp(-s)exp(-4s/2)/((s+.2)(s+1)^2)")]
    [DataRow("(2.5/(5s+1) - 0.5/(s+1))*exp(-3s)/(s+1)")]
    public void EveryWayOfWritingAPlantGivesTheSamePlant(string text)
    {
        Complex expected = 2 * Complex.Exp(-3 * S) / (((5 * S) + 1) * (S + 1) * (S + 1));
        Assert.AreEqual(0, (PlantExpression.Parse(text).Single().At(S) - expected).Magnitude, 1e-12);
    }

    [TestMethod]
    public void MatrixIsReadByRows()
    {
        TransferFunction[] paths = PlantExpression.Parse("[1/(s+1), -2/(s+1); 0, 4exp(-s)/s]");
        CollectionAssert.AreEqual(new double[] { 1, -2, 0, 4 }, paths.Select(path => path.Numerator[0]).ToArray());
    }

    [TestMethod]
    [DataRow("exp(-s)/(5s+1", 9, "never closed")]
    [DataRow("1/(5s+1))", 9, "closes nothing")]
    [DataRow("1/(5x+1)", 5, "only variable is s")]
    [DataRow("1/(0,5s+1)", 5, "point")]
    [DataRow("exp(2s)/(s+1)", 1, "negative")]
    [DataRow("exp(-2)/(s+1)", 1, "number times s")]
    [DataRow("1/(s+1)^1.5", 9, "whole number")]
    [DataRow("1/5s+s", 1, "higher order")]
    [DataRow("1/(s-s)", 2, "zero")]
    [DataRow("1/(s+1)+exp(-s)", 8, "different dead times")]
    [DataRow("1/", 3, "ends here")]
    [DataRow("1/(s+1)^20/(s+2)^20", 11, "order")]
    [DataRow("1e999/s", 1, "too large")]
    [DataRow("[1/s, 1/s, 1/s, 1/s]", 10, "';'")]
    public void MistakeIsPointedAt(string text, int column, string cause)
    {
        string message = Assert.ThrowsExactly<CommandException>(() => PlantExpression.Parse(text)).Message;
        Assert.Contains(cause, message);
        Assert.EndsWith($"\n  {text}\n  {new string(' ', column - 1)}^", message);
    }

    [TestMethod]
    public void RandomTextIsReadOrRefusedButNeverCrashes()
    {
        string[] tokens = ["s", "1", "0", "2.5", "1e99", "(", ")", "(s+1)", "+", "-", "*", "/", "^", "exp(-s)", "e^", "e", "[", "]", ",", ";", " ", "²"];
        var random = new Random(1);
        int read = 0;
        for (int i = 0; i < 5000; i++)
        {
            try
            {
                read += PlantExpression.Parse(string.Concat(random.GetItems(tokens, random.Next(8)))).Length;
            }
            catch (CommandException refusal)
            {
                Assert.EndsWith("^", refusal.Message);
            }
        }

        Assert.IsGreaterThan(100, read);
    }
}
