using System.Numerics;
using System.Text.Json.Nodes;
using NanoTune.Cli.Analysis;
using NanoTune.Cli.Simulation;
using NanoTune.Control;

namespace NanoTune.Cli.Serve.Results;

/// <summary>What one loop runs in auto, as its settings or a tune's result give it.</summary>
/// <param name="Smith">The predictor that runs in place of the PID, if one does.</param>
internal sealed record Controller(PidGains Gains, CrossGains Cross, Controller.Predictor? Smith)
{
    /// <summary>What a tune computed for loop 0 or 1; null if it computed nothing.</summary>
    public static Controller? Of(JsonObject result, int loop)
    {
        JsonNode? details = result.Member("details");
        Predictor? predictor = details.Text("controller") == "predictor"
            ? Predictor.Of(details.Text("kind"), details.Number("k"), details.Number("t"), details.Number("l"), details.Number("to"))
            : null;
        return Of(result.Number, details.Member("cross").Item(loop).Number, predictor);
    }

    /// <summary>What loop 0 or 1 is set to; null if the settings lack it.</summary>
    public static Controller? Of(DeviceSettings settings, int loop)
    {
        double Number(string name) => settings.Number($"{loop + 1}.{name}");
        string Text(string name) => settings.Values.GetValueOrDefault($"{loop + 1}.{name}", "");
        Predictor? predictor = Text("controller") == "predictor"
            ? Predictor.Of(Text("model.kind"), Number("model.gain"), Number("model.lag"), Number("model.delay"), Number("model.to"))
            : null;
        return Of(Number, term => Number($"cross.{term}"), predictor);
    }

    /// <summary>The frequency response of the feedback path, for a direct-acting loop.</summary>
    public Complex Feedback(double period, Complex s) =>
        Smith is null ? LoopAnalysis.Feedback(Gains, ControlAction.Direct, period, s) : PredictorFeedback.At(Smith.Model, Smith.ClosedLoopTime, s);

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
