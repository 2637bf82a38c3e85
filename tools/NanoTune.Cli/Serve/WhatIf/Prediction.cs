using NanoTune.Cli.Analysis;
using NanoTune.Cli.Serve.Results;
using NanoTune.Control;
using NanoTune.Plants;

namespace NanoTune.Cli.Serve.WhatIf;

/// <summary>What one controller would do on a model. A figure is null if the loop is unstable, or never settles.</summary>
internal sealed class Prediction
{
    /// <summary>The load that the figures are given for, in percent of output.</summary>
    public const double Load = 10;

    private const int FewestScans = 256;
    private const int MostScans = 1 << 18;
    private const int CurvePoints = 400;

    private readonly Func<ModelLoop> _fromRest;
    private readonly double _period;

    // The steps that are run are small enough for the signal format, and their answers are scaled.
    private readonly double _step;
    private readonly double _load;

    public Prediction(TransferFunction model, double noise, Controller controller, double period)
    {
        (_fromRest, _period) = (() => new ModelLoop(model, controller, period), period);
        (Gains, IsPredictor) = (controller.Gains, controller.Smith is not null);
        (_step, _load) = (2 / Math.Max(1, Gains.Kp), Load * Math.Clamp(Gains.Kp, 0.01, 1));
        Margins = Robustness.Of(Controller.Analyse([controller], new[,] { { model } }, period)!.GetMargins());
        if (!Margins.IsStable)
        {
            return;
        }

        // Long enough to be sure that both answers have stayed in their bands.
        StepMetrics setpoint, load;
        int scans = (int)Math.Clamp(4 * model.Delay / period, FewestScans, MostScans / 2);
        do
        {
            scans *= 2;
            setpoint = StepMetrics.OfSetpointStep(SetpointStep(scans), period, 0, 100);
            load = StepMetrics.OfLoadStep(LoadStep(scans), period, 0, Load);
        }
        while (scans < MostScans && !(Math.Max(setpoint.SettlingTime, load.SettlingTime) is > 0 and var time && 2 * time < scans * period));

        (Overshoot, SettlingTime) = (setpoint.Overshoot, Robustness.Finite(setpoint.SettlingTime));
        (LoadPeak, LoadSettlingTime) = (load.Overshoot * Load / 100, Robustness.Finite(load.SettlingTime));

        // White noise is a sum of independent single misreadings.
        ModelLoop loop = _fromRest();
        double squares = Enumerable.Range(0, scans).Sum(scan => Math.Pow(loop.Scan(misreading: scan == 0 ? _step : 0).Output / _step, 2));
        OutputNoise = Robustness.Finite(noise * Math.Sqrt(squares));
    }

    public PidGains Gains { get; }

    /// <summary>Whether the Smith predictor runs in place of <see cref="Gains"/>.</summary>
    public bool IsPredictor { get; }

    public Robustness Margins { get; }

    /// <summary>In percent of the setpoint's step.</summary>
    public double? Overshoot { get; }

    public double? SettlingTime { get; }

    /// <summary>The largest error after the <see cref="Load"/>, in percent of span.</summary>
    public double? LoadPeak { get; }

    public double? LoadSettlingTime { get; }

    /// <summary>The output's standard deviation, in percent.</summary>
    public double? OutputNoise { get; }

    /// <summary>Points of the time and the measurement, in percent of the step.</summary>
    public IReadOnlyList<double[]> SetpointCurve { get; private set; } = [];

    /// <summary>Points of the time and the measurement, in percent of span.</summary>
    public IReadOnlyList<double[]> LoadCurve { get; private set; } = [];

    /// <summary>Fills in the curves, for so long.</summary>
    public void Draw(double seconds)
    {
        int scans = (int)Math.Clamp(seconds / _period, 20, MostScans);
        double[][] Thinned(IEnumerable<double> values) =>
        [
            .. values.Index().Chunk(1 + (scans / CurvePoints))
                .SelectMany(chunk => new[] { chunk.MinBy(point => point.Item), chunk.MaxBy(point => point.Item) }.Distinct().Order())
                .TakeWhile(point => double.IsFinite(point.Item))
                .Select(point => new[] { Math.Round(point.Index * _period, 4), Math.Round(point.Item, 4) }),
        ];
        (SetpointCurve, LoadCurve) = (Thinned(SetpointStep(scans)), Thinned(LoadStep(scans)));
    }

    private IEnumerable<double> SetpointStep(int scans)
    {
        ModelLoop loop = _fromRest();
        return Enumerable.Range(0, scans).Select(_ => 100 * loop.Scan(setpoint: _step).Measurement / _step);
    }

    private IEnumerable<double> LoadStep(int scans)
    {
        ModelLoop loop = _fromRest();
        return Enumerable.Range(0, scans).Select(_ => Load * loop.Scan(load: _load).Measurement / _load);
    }
}
