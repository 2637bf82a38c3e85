using NanoTune.Cli.Serve.Results;
using NanoTune.Control;
using NanoTune.Plants;

namespace NanoTune.Cli.Serve.WhatIf;

/// <summary>The firmware's controller closed around a model, from rest, with no noise and no limit on the output.</summary>
internal sealed class ModelLoop
{
    private readonly LinearPath _process;
    private readonly IController _controller;
    private readonly SetpointFilter _filter = new();
    private readonly double _period;

    public ModelLoop(TransferFunction model, Controller controller, double period)
    {
        (_process, _period) = (new LinearPath(model), period);
        _controller = controller.Smith is { } smith
            ? new SmithPredictor(smith.Model, smith.ClosedLoopTime, period)
            : new Pid(controller.Gains, period);
        _controller.SetLimits(-Signal.Limit, Signal.Limit, 0);
        _controller.Start(0, 0);
        _filter.Configure(controller.Gains.SetpointLead, controller.Gains.SetpointLag, period);
    }

    /// <summary>Runs a scan, and gives the true measurement and the output in it. All are deviations from rest, in percent.</summary>
    public (double Measurement, double Output) Scan(double setpoint = 0, double load = 0, double misreading = 0)
    {
        double measurement = _process.Output;
        double limit = Signal.ToPercent(Signal.Limit);
        _controller.Setpoint = _filter.Step(Signal.FromPercent(setpoint));
        double output = Signal.ToPercent(_controller.Step(Signal.FromPercent(Math.Clamp(measurement + misreading, -limit, limit))));
        _process.Advance(output + load, _period);
        return (measurement, output);
    }
}
