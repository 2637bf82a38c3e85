using NanoTune.Text;

namespace NanoTune.Tests.Text;

[TestClass]
public class NumberTextTests
{
    [TestMethod]
    public void NumbersThatNanoClrMisprintsComeOutRight()
    {
        Assert.AreEqual("2.675", NumberText.Format(2.675));
        Assert.AreEqual("1000000000", NumberText.Format(1e9));
        Assert.AreEqual("1e15", NumberText.Format(1e15));
        Assert.AreEqual("-0.000123457", NumberText.Format(-0.0001234567));
        Assert.AreEqual("0.00", NumberText.Fixed(-0.001, 2));
        Assert.AreEqual("null", NumberText.Format(double.NaN));
    }

    [TestMethod]
    public void OnlyFiniteDecimalNumbersParse()
    {
        foreach (string text in new[] { "", "-", ".", "nan", "infinity", "1e400", "0x10", "1,5", "1.2.3", "1e", "5%" })
        {
            Assert.IsFalse(NumberText.TryParse(text, out _), text);
        }

        Assert.IsTrue(NumberText.TryParse("-.25e+2", out double value));
        Expect.Near(-25, value, 0);
    }

    [TestMethod]
    public void JsonEscapesQuotesAndBackslashes() =>
        Assert.AreEqual("{\"a\":\"\\\"x\\\\\",\"b\":1.5}", new JsonObjectText().Add("a", "\"x\\").Add("b", 1.5).ToString());
}
