using NanoTune.Plants;

namespace NanoTune.Cli.Plants.Physical;

/// <summary>
/// A flow, a temperature or a concentration that follows the actuator through lags in series. It starts at its ambient value.
/// </summary>
/// <param name="gain">The rise under full flow, as a share of the span.</param>
/// <param name="ambient">The measurement with no flow.</param>
/// <param name="lags">In seconds; those of 0 are left out.</param>
internal sealed class Lags(double gain, double ambient, params double[] lags) : IProcess
{
    private readonly TransferFunction _model =
        lags.Aggregate(TransferFunction.FirstOrder(100 * gain, 0), (model, lag) => model.WithLag(lag));
    private LinearPath? _path;
    private double _restFlow;

    public double Measurement => ambient + (100 * gain * _restFlow) + (_path?.Output ?? 0);

    public double HoldingFlow(double measurement) => (measurement - ambient) / (100 * gain);

    public void Settle(double flow, double measurement) => (_restFlow, _path) = (flow, null);

    public void Advance(double flow, double seconds) => (_path ??= new LinearPath(_model)).Advance(flow - _restFlow, seconds);

    public TransferFunction Linearize() => _model;
}
