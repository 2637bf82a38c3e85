using System.Numerics;
using System.Text.Json.Nodes;
using NanoTune.Cli.Analysis;
using NanoTune.Cli.Simulation;
using NanoTune.Control;
using NanoTune.Plants;

namespace NanoTune.Cli.Serve.Results;

/// <summary>What one loop runs in auto, as its settings or a tune's result give it.</summary>
/// <param name="Smith">The predictor that runs in place of the PID, if one does.</param>
internal sealed record Controller(PidGains Gains, CrossGains Cross, Controller.Predictor? Smith)
{
    private const double Rounding = 1e-3;

    /// <summary>What a tune computed for loop 0 or 1; null if it computed nothing.</summary>
    public static Controller? Of(JsonObject result, int loop)
    {
        JsonNode? details = result.Member("details");
        Predictor? predictor = details.Text("controller") == "predictor"
            ? Predictor.Of(details.Text("kind"), details.Number("k"), details.Number("t"), details.Number("l"), details.Number("to"))
            : null;
        return Of(result.Number, details.Member("cross").Item(loop).Number, predictor);
    }

    /// <summary>What loop 0 or 1 is set to, or runs <paramref name="live"/>; null if the settings lack it.</summary>
    public static Controller? Of(DeviceSettings settings, int loop, DeviceStatus.LiveGains? live = null)
    {
        double Number(string name) =>
            name switch { "kp" => live?.Kp, "ti" => live?.Ti, "td" => live?.Td, "tf" => live?.Tf, "ty" => live?.Ty, _ => null }
            ?? settings.Number($"{loop + 1}.{name}");
        string Text(string name) => settings.Text($"{loop + 1}.{name}");
        Predictor? predictor = Text("controller") == "predictor"
            ? Predictor.Of(Text("model.kind"), Number("model.gain"), Number("model.lag"), Number("model.delay"), Number("model.to"))
            : null;
        Controller? controller = Of(Number, term => Number($"cross.{term}"), predictor);
        if (controller is not null && Number("setpoint.lag") > 0 && Number("setpoint.lead") >= 0)
        {
            (controller.Gains.SetpointLead, controller.Gains.SetpointLag) = (Number("setpoint.lead"), Number("setpoint.lag"));
        }

        return controller;
    }

    /// <summary>One controller on one path, or two on the four of a pair; null if one is missing.</summary>
    public static LoopAnalysis? Analyse(Controller?[] controllers, TransferFunction[,] model, double period)
    {
        // One loop's model leads to its deviation, so it needs no sign.
        // A pair's leads to the measurements, and gets gains only if each action suits it.
        int[] signs = [.. controllers.Select((_, loop) => controllers.Length > 1 && model[loop, loop].LowFrequencyGain() < 0 ? -1 : 1)];
        Complex[,] Response(Complex s)
        {
            Complex Own(int loop) => signs[loop] * controllers[loop]!.Feedback(period, s);
            Complex Cross(int loop) => controllers[loop]!.Cross.At(s, period);
            return controllers.Length == 1 ? new[,] { { Own(0) } } : new[,] { { Own(0), Cross(0) }, { Cross(1), Own(1) } };
        }

        int unstablePoles = controllers.Select(controller => controller?.Smith).OfType<Predictor>()
            .Sum(smith => PredictorFeedback.UnstablePoles(smith.Model, smith.ClosedLoopTime));
        return controllers.Contains(null) || !(period > 0) ? null : new LoopAnalysis(model, Response, period, unstablePoles);
    }

    /// <summary>Whether another has the same feedback, but for the rounding of the device's replies.</summary>
    public bool IsLike(Controller other) =>
        FeedbackFigures().Zip(other.FeedbackFigures(), (own, its) => Math.Abs(own - its) <= Rounding * Math.Abs(own)).All(isSame => isSame);

    /// <summary>The frequency response of the feedback path, for a direct-acting loop.</summary>
    public Complex Feedback(double period, Complex s) =>
        Smith is null ? LoopAnalysis.Feedback(Gains, ControlAction.Direct, period, s) : PredictorFeedback.At(Smith.Model, Smith.ClosedLoopTime, s);

    /// <summary>All that its feedback depends on.</summary>
    public double[] FeedbackFigures() => Smith is ({ } model, double time)
        ? [-1, model.Gain, model.Lag, model.DeadTime, time]
        : [Gains.Kp, Gains.Ti, Gains.Td, Gains.Tf, Gains.Ty, Cross.Kp, Cross.Ki, Cross.Kd];

    private static Controller? Of(Func<string, double> own, Func<string, double> cross, Predictor? predictor)
    {
        double Term(string name) => cross(name) is var gain and not double.NaN ? gain : 0;
        return ResultJson.Gains(own) is { } gains ? new Controller(gains, new CrossGains(Term("kp"), Term("ki"), Term("kd")), predictor) : null;
    }

    /// <param name="ClosedLoopTime">To, in seconds.</param>
    internal sealed record Predictor(FirstOrderModel Model, double ClosedLoopTime)
    {
        /// <summary>Null if the figures describe none.</summary>
        public static Predictor? Of(string kindName, double gain, double lag, double deadTime, double closedLoopTime) =>
            Array.IndexOf(FirstOrderModel.KindNames(), kindName) is >= 0 and int kind && FirstOrderModel.Check((ModelKind)kind, gain, lag, deadTime) is null && closedLoopTime > 0
                ? new Predictor(new FirstOrderModel((ModelKind)kind, gain, lag, deadTime), closedLoopTime)
                : null;
    }
}
