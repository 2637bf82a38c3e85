using System.Text.Json.Nodes;
using NanoTune.Cli.Analysis;
using NanoTune.Cli.Simulation;
using static NanoTune.Cli.Shell.Terminal;

namespace NanoTune.Cli.Tune;

/// <summary>A tune as <c>--json</c> gives it: the firmware's own result, with what only the simulator knows added.</summary>
internal static class TuneJson
{
    /// <summary>Loop 1's members are at the top. A pair also has <c>loops</c>, with both.</summary>
    public static JsonObject Of(TuneOutcome outcome)
    {
        RigSetup setup = outcome.Run.Setup;
        JsonObject json = OfLoop(outcome, 0);
        json["plant"] = setup.Plant.Name;
        json["period"] = JsonNumber(outcome.Run.Trace.Period);
        json["gain_scale"] = JsonNumber(setup.Plant.GainScale);
        json["fitted_settings"] = new JsonObject(setup.Fitted().Select(setting => KeyValuePair.Create(setting.Key, (JsonNode?)setting.Value)));
        if (outcome.LoopCount == 2)
        {
            json["loops"] = new JsonArray(OfLoop(outcome, 0), OfLoop(outcome, 1));
        }

        if (outcome.Range.Count > 0)
        {
            json["range"] = new JsonArray([.. outcome.Range.Select(Of)]);
        }

        if (outcome.SingleLoop is { } single)
        {
            json["single_loop"] = OfLoop(single, 0);
        }

        return json;
    }

    public static JsonObject Of(Margins margins) => new()
    {
        ["stable"] = margins.IsStable,
        ["ms"] = JsonNumber(margins.Ms),
        ["gain_margin"] = JsonNumber(margins.GainMargin),
        ["phase_margin"] = JsonNumber(margins.PhaseMargin),
    };

    private static JsonObject Of(RangeScore score) => new()
    {
        ["at"] = JsonNumber(score.At),
        ["kp"] = JsonNumber(score.Gains.Kp),
        ["ti"] = JsonNumber(score.Gains.Ti),
        ["td"] = JsonNumber(score.Gains.Td),
        ["ms"] = JsonNumber(score.Ms),
        ["fixed_ms"] = JsonNumber(score.FixedMs),
    };

    private static JsonObject OfLoop(TuneOutcome outcome, int loop)
    {
        JsonObject json = outcome.Run.Results[loop].DeepClone().AsObject();
        json["before"] = Of(outcome.Before[loop]);
        if (outcome.After.Count > 0)
        {
            json["kp"] = JsonNumber(outcome.NewGains[loop].Kp);
            json["after"] = Of(outcome.After[loop]);
        }

        return json;
    }

    private static JsonObject Of(LoopScore score)
    {
        JsonObject json = Of(score.Margins);
        if (score is { Setpoint.Metrics: var setpoint, Load.Metrics: var load })
        {
            json["overshoot"] = JsonNumber(setpoint.Overshoot);
            json["settling_time"] = JsonNumber(setpoint.SettlingTime);
            json["iae"] = JsonNumber(setpoint.Iae);
            json["load_settling_time"] = JsonNumber(load.SettlingTime);
            json["load_iae"] = JsonNumber(load.Iae);
        }

        return json;
    }
}
