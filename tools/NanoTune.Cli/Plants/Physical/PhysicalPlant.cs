using NanoTune.Cli.Analysis;
using NanoTune.Plants;

namespace NanoTune.Cli.Plants.Physical;

/// <summary>
/// An actuator and the process that it feeds, from cold. With a flow meter, input 2 reads the flow and output 2 drives it.
/// </summary>
internal sealed class PhysicalPlant : IPlant
{
    private const double LongestStep = 0.1;

    // A pump's curve has no finite slope where it starts to deliver.
    private const double LeastLinearFlow = 1e-4;

    private readonly Actuator _actuator;
    private readonly IProcess _process;
    private readonly LinearPath _line;
    private double _drive;
    private double _stem;
    private double _demand;
    private double _restFlow;
    private TransferFunction _linearProcess;
    private double _linearFlow;

    public PhysicalPlant(Actuator actuator, Func<IProcess> process)
    {
        (_actuator, _process) = (actuator, process());
        _line = new LinearPath(TransferFunction.FirstOrder(1, actuator.Lag, actuator.Delay));
        _restFlow = _demand = actuator.Flow(0);
        _process.Settle(_restFlow, _process.Measurement);

        IProcess nominal = process();
        _linearFlow = NearestFlow(nominal.HoldingFlow(50));
        nominal.Settle(_linearFlow, 50);
        _linearProcess = nominal.Linearize();
    }

    public bool HasFlowMeter { get; init; }

    /// <summary>The time between the sensor's readings. Half of it counts as dead time in <see cref="Linearize"/>.</summary>
    public double SensorInterval { get; init; }

    public int Channels => HasFlowMeter ? 2 : 1;

    private double Flow => _restFlow + _line.Output;

    public double GetMeasurement(int channel) => channel == 0 ? _process.Measurement : 100 * Flow;

    public double GetDrive(int channel) => channel == Channels - 1 ? _drive : 0;

    public void SetDrive(int channel, double percent)
    {
        if (channel == Channels - 1 && percent != _drive)
        {
            _drive = percent;
            _stem = _actuator.Move(_stem, percent);
            _demand = _actuator.Flow(_stem);
        }
    }

    public void Advance(double seconds)
    {
        int count = (int)Math.Ceiling((seconds / LongestStep) - 1e-9);
        for (int i = 0; i < count; i++)
        {
            double before = Flow;
            _line.Advance(_demand - _restFlow, seconds / count);
            _process.Advance((before + Flow) / 2, seconds / count);
        }
    }

    public void Settle(double first, double second)
    {
        _linearFlow = _restFlow = _demand = NearestFlow(_process.HoldingFlow(first));
        _drive = _stem = _actuator.DriveFor(_restFlow);
        _line.Reset();
        _process.Settle(_restFlow, first);
        _linearProcess = _process.Linearize();
    }

    /// <summary>Without stiction.</summary>
    public TransferFunction Linearize(int sensor, int actuator)
    {
        double slope = actuator == Channels - 1 ? _actuator.Slope(_linearFlow) : 0;
        return TransferFunction.FirstOrder(slope, _actuator.Lag, _actuator.Delay)
            .Times(sensor == 0 ? _linearProcess.Delayed(SensorInterval / 2) : TransferFunction.FirstOrder(100, 0));
    }

    private double NearestFlow(double flow) => Math.Clamp(flow, Math.Max(_actuator.Flow(0), LeastLinearFlow), 1);
}
