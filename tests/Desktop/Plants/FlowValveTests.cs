using NanoTune.Plants;

namespace NanoTune.Tests.Desktop.Plants;

[TestClass]
public class FlowValveTests
{
    [TestMethod]
    [DataRow(0.5, 0.01, 10)]
    [DataRow(1, 0.01, -30)]
    [DataRow(2, 0.01, 10)]
    [DataRow(1, 0.0001, 10)]
    public void StepMatchesThePapersEquationsIntegratedInMicroseconds(double tube, double volume, double change)
    {
        var valve = new FlowValve(tube, volume);
        double start = valve.GetDrive(0);
        valve.SetDrive(0, start + change);
        valve.Advance(0.5);
        Assert.AreEqual(50, valve.GetMeasurement(0), 1e-6, "nothing moves during the dead time");

        foreach (double expected in ReferenceStep(tube, volume, start, start + change))
        {
            valve.Advance(0.1);
            Assert.AreEqual(expected, valve.GetMeasurement(0), 0.01 * Math.Abs(change));
        }
    }

    // Equations 3 to 5 as printed, by Euler's method, sampled every 0.1 s.
    private static IEnumerable<double> ReferenceStep(double tube, double volume, double from, double to)
    {
        const double Step = 5e-6, Psi = 6894.757, Atmosphere = 101325, Area = 0.0028, Rt = 287.05 * 293;
        double x = 0.021, v = 0;
        double p1 = Atmosphere + ((3 + (0.12 * to)) * Psi);
        double p2 = Atmosphere + ((3 + (0.12 * from)) * Psi);
        for (int i = 1; i <= 400_000; i++)
        {
            double flow = Math.Sign(p1 - p2) * tube * 0.00001963 * 0.8 * Math.Max(p1, p2) * Math.Sqrt(1.4 / Rt * Math.Pow(2 / 2.4, 6)) * FlowFunction(Math.Min(p1, p2) / Math.Max(p1, p2));
            double force = (-2425 * v) - (5200 * x) + ((p2 - Atmosphere - (3 * Psi)) * Area);
            p2 += Step * ((flow * Rt) - (p2 * Area * v)) / (volume + (Area * x));
            x += Step * v;
            v += Step * force / 1.36;
            if (i % 20_000 == 0)
            {
                yield return 100 * x / 0.042;
            }
        }
    }

    private static double FlowFunction(double ratio) =>
        ratio < 0.528 ? 1 : Math.Sqrt(5 * Math.Pow(1.2, 6) * Math.Max(0, Math.Pow(ratio, 2 / 1.4) - Math.Pow(ratio, 2.4 / 1.4)));
}
