using System.Globalization;
using NanoTune.Control;
using NanoTune.Plants;

namespace NanoTune.Cli.Bench;

/// <summary>Åström and Hägglund's 133 test plants, each scaled to an ultimate period of 20 s and a gain of 0.3 there.</summary>
internal static class Batch
{
    /// <summary>The scan period that the batch is run with, in seconds.</summary>
    public const double Period = 0.1;

    /// <summary>The measurement noise that the batch is run with, in percent of span (σ).</summary>
    public const double Noise = 0.1;

    public static IReadOnlyList<BatchPlant> Plants { get; } = Load();

    private static BatchPlant[] Load()
    {
        using var reader = new StreamReader(typeof(Batch).Assembly.GetManifestResourceStream("batch.csv")!);
        return [.. reader.ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries).Skip(1).Select(row => Parse(row.Split(',')))];
    }

    // name, num, den, delay, pi_iae, pi_kp, pi_ti, pid_iae, pid_kp, pid_ti, pid_td
    private static BatchPlant Parse(string[] cells)
    {
        double Cell(int index) => Numbers(cells[index])[0];

        return new BatchPlant(
            cells[0],
            new TransferFunction(Numbers(cells[1]), Numbers(cells[2]), Cell(3)),
            new BatchPlant.Best(new PidGains { Kp = Cell(5), Ti = Cell(6) }, Cell(4)),
            new BatchPlant.Best(new PidGains { Kp = Cell(8), Ti = Cell(9), Td = Cell(10), Tf = Cell(10) / 10 }, Cell(7)));
    }

    private static double[] Numbers(string cell) => [.. cell.Split(' ').Select(text => double.Parse(text, CultureInfo.InvariantCulture))];
}
