namespace NanoTune.Cli.Fit.Models;

/// <summary>What other actuators may do to the measurement, as curves that the fit mixes.</summary>
/// <remarks>
/// Coupled tanks and heaters share their lags, so each actuator's curves are its signal through the process's lag once and twice.
/// More curves would fit a real rig's nonlinearity, and take the gain with them.
/// </remarks>
internal static class CrossEffects
{
    private const double LeastOwnShare = 0.05;
    private const int Rounds = 3;

    /// <summary>The recording with the curves of <paramref name="others"/>, each of which has a value for every sample.</summary>
    /// <remarks>It gets none if they move too much like its own input to be told from it, as one signal in two units does.</remarks>
    public static Recording Add(Recording recording, double[][] others)
    {
        Recording joint = recording;
        for (int round = 0; round < Rounds && others.Length > 0; round++)
        {
            Dynamics own = new ModelSearch(joint).Roughly(ModelForm.FirstOrder, startsAtRest: true);
            double[][] once = Array.ConvertAll(others, other => Lagged(recording, other, own.Lag));
            joint = new Recording(recording.FirstInput, recording.Changes, recording.Samples) { CrossEffects = [.. once, .. once.Select(curve => Lagged(recording, curve, own.Lag))] };
            if (new Projection(joint, startsAtRest: true).OwnShare(own with { DeadTime = 0 }) < LeastOwnShare)
            {
                return recording;
            }
        }

        return joint;
    }

    private static double[] Lagged(Recording recording, double[] signal, double lag)
    {
        double[] lagged = new double[signal.Length];
        for (int i = 1; i < signal.Length; i++)
        {
            lagged[i] = double.Lerp(signal[i - 1] - signal[0], lagged[i - 1], Math.Exp((recording.Samples[i - 1].Time - recording.Samples[i].Time) / lag));
        }

        return lagged;
    }
}
