using System.Globalization;
using NanoTune.Numerics;
using NanoTune.Text;

namespace NanoTune.Tests.Desktop.Text;

/// <summary>The library's own mathematics and number text, against .NET's.</summary>
[TestClass]
public class NumberAgreementTests
{
    [TestMethod]
    public void ElementaryFunctionsAgreeWithSystemMath()
    {
        var random = new Random(3);
        for (int i = 0; i < 20_000; i++)
        {
            double x = (random.NextDouble() - 0.5) * 200;
            double y = random.NextDouble() - 0.5;
            double positive = Math.Exp(x);
            Assert.AreEqual(1, Elementary.Exp(x) / positive, 1e-12);
            Assert.AreEqual(1, Elementary.Sqrt(positive) / Math.Sqrt(positive), 1e-14);
            Assert.AreEqual(1, Elementary.Pow(positive, y) / Math.Pow(positive, y), 1e-11);
            Assert.AreEqual(Math.Log(positive), Elementary.Log(positive), 1e-12);
            Assert.AreEqual(Math.Sin(x), Elementary.Sin(x), 1e-12);
            Assert.AreEqual(Math.Cos(x), Elementary.Cos(x), 1e-12);
            Assert.AreEqual(Math.Atan2(y, x / 100), Elementary.Atan2(y, x / 100), 1e-12);
            Assert.AreEqual(Math.Floor(x), Elementary.Floor(x));
        }
    }

    [TestMethod]
    public void TypedNumbersParseAsInDotNetAndPrintBackUnchanged()
    {
        var random = new Random(4);
        for (int i = 0; i < 20_000; i++)
        {
            string typed = (random.Next(-999_999_999, 999_999_999) / (decimal)Math.Pow(10, random.Next(10))).ToString("0.#########", CultureInfo.InvariantCulture);
            Assert.IsTrue(NumberText.TryParse(typed, out double value));
            Assert.AreEqual(double.Parse(typed, CultureInfo.InvariantCulture), value);
            Assert.AreEqual(typed, NumberText.Format(value, NumberText.ExactDigits));
        }
    }
}
