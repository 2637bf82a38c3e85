namespace NanoTune.Cli.Serve.Guide;

/// <summary>Finds the output at which a pump starts to deliver, from a staircase up and a step back.</summary>
/// <remarks>
/// The first visible move comes late, because of the pipe, the tank's lag and the noise. So the whole record is fitted, with
/// dy/dt = k·max(u(t − L) − d, 0)^p − c·y^m. In its integral form that is linear in k and c, and the rest is searched on a grid.
/// </remarks>
internal static class DeadZoneFit
{
    private const int MostBlocks = 200;
    private const double GridStep = 0.5;

    // A dead zone set too high keeps the pump from running slowly, so the lowest that fits nearly as well as the best is taken.
    private const double NearlyAsWell = 1.3;

    private static readonly double[] PumpExponents = [0.6, 1, 1.5];

    // An orifice, and a linear lag.
    private static readonly double[] DrainExponents = [0.5, 1];

    /// <param name="record">Evenly spaced scans from rest: the output, and how far the measurement has moved in its direction.</param>
    /// <param name="longestDelay">As a share of the record.</param>
    public static double Of(IReadOnlyList<(double Output, double Move)> record, double longestDelay)
    {
        var blocks = record.Chunk(1 + (record.Count / MostBlocks)).SkipLast(1).ToArray();
        double[] outputs = [.. blocks.Select(block => block.Average(scan => scan.Output))];
        double[] moves = [.. blocks.Select(block => block.Average(scan => scan.Move))];

        // The root of mere noise would add up to a drain.
        double noise = moves.Zip(moves.Skip(1), (first, next) => Math.Abs(next - first)).Take(moves.Length / 10).DefaultIfEmpty().Average();
        double[][] drains =
            [.. DrainExponents.Select(power => Integral(moves.Select(move => move > 2 * noise ? Math.Pow(move, power) : 0)))];
        double Misfit(double deadZone) => PumpExponents
            .Select(power => Integral(outputs.Select(output => Math.Pow(Math.Max(output - deadZone, 0), power))))
            .Min(fed => Enumerable.Range(0, 1 + (int)(longestDelay * moves.Length))
                .Min(delay => drains.Min(drained => Residual(moves, fed, delay, drained))));

        double[] misfits = [.. Enumerable.Range(0, Math.Max(1, (int)(outputs.Max() / GridStep))).Select(step => Misfit(step * GridStep))];
        double least = misfits.Min();
        return GridStep * Array.FindIndex(misfits, misfit => misfit <= NearlyAsWell * least);
    }

    private static double[] Integral(IEnumerable<double> values)
    {
        double sum = 0;
        return [.. values.Select(value => (sum += value) - (value / 2))];
    }

    // The least sum of squares of moves − k·fed + c·drained, with c of 0 or more.
    private static double Residual(double[] moves, double[] fed, int delay, double[] drained)
    {
        double ff = 0, fd = 0, dd = 0, fy = 0, dy = 0, yy = 0;
        for (int i = 0; i < moves.Length; i++)
        {
            (double f, double d, double y) = (i < delay ? 0 : fed[i - delay], drained[i], moves[i]);
            (ff, fd, dd, fy, dy, yy) = (ff + (f * f), fd + (f * d), dd + (d * d), fy + (f * y), dy + (d * y), yy + (y * y));
        }

        double determinant = (ff * dd) - (fd * fd);
        (double k, double c) = (((fy * dd) - (dy * fd)) / determinant, ((fy * fd) - (dy * ff)) / determinant);
        return Math.Max(0, determinant > 0 && c >= 0 ? yy - (k * fy) + (c * dy) : ff > 0 ? yy - (fy * fy / ff) : yy);
    }
}
