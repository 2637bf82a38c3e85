using NanoTune.Firmware;
using NanoTune.Tuning;

namespace NanoTune.Tests.Desktop.Firmware;

/// <summary>
/// Who may move each physical output, by the manual alone. It hears which commands were accepted, and sees trips and the ends of tunes,
/// which it cannot foretell. It never asks the firmware what mode a loop is in, except to compare.
/// </summary>
internal sealed class OutputOracle
{
    private readonly Intent[] _loops = [new(), new()];
    private readonly double[] _safeByActuator = new double[2];
    private bool _isStopped, _isCrossed, _tripsTogether;

    private enum Driver { Nobody, Hand, Controller, Tune }

    /// <summary>Takes the settings of a board that has just started.</summary>
    public OutputOracle(Func<string, string> get)
    {
        _isCrossed = get("pairing") == "crossed";
        IsCascade = get("cascade") == "on";
        _tripsTogether = get("trip.scope") == "all";
        for (int i = 0; i < 2; i++)
        {
            foreach (string key in new[] { "output.min", "output.max", "output.safe", "action" })
            {
                Set(i, key, get($"{i + 1}.{key}"));
            }

            _loops[i].Now = (get($"{i + 1}.startup") == "auto" ? Driver.Controller : Driver.Nobody, 0);
        }
    }

    public bool IsCascade { get; private set; }

    /// <summary>Follows a console line that was answered with ok.</summary>
    public void Hear(string line)
    {
        switch (line.Split(' '))
        {
            case ["set", string key, string value]:
                Import([$"{key}={value}"]);
                break;
            case ["import", .. string[] pairs]:
                Import(pairs);
                break;
            case ["defaults"]:
                Import(["pairing=straight", "trip.scope=loop", "cascade=off", .. Defaults(1), .. Defaults(2)]);
                Array.ForEach(_loops, loop => loop.Now = _isStopped ? (Driver.Nobody, 0) : loop.Now);
                break;
            case ["mode", string number, "auto"]:
                Command(Named(number)[0], Driver.Controller);
                break;
            case ["mode", string number, "manual"]:
                TakeOver(Named(number)[0]);
                break;
            case ["tune", string number]:
                BeginTune(Named(IsCascade && number == "1" ? "all" : number));
                break;
            case ["redesign", string number]:
                Intent redesigned = Named(number)[0];
                (redesigned.BeforeTune, redesigned.Partners) = (redesigned.Now, [redesigned]);
                break;
            case ["abort"]:
                AbortTunes();
                break;
            case ["undo", string number]:
                Array.ForEach(Named(number), Undo);
                break;
            case ["ack", string number]:
                Array.ForEach(Named(number), loop => loop.IsTripped = false);
                break;
            case ["stop"]:
                AbortTunes();
                _isStopped = true;
                break;
            case ["start"]:
                _isStopped = false;
                break;
        }

        Hold();
    }

    /// <summary>Follows what the rig and the button have brought about.</summary>
    public void Observe(Device device, bool buttonInUse)
    {
        if (buttonInUse && device.IsStopped != _isStopped)
        {
            Hear(device.IsStopped ? "stop" : "start");
        }

        foreach ((int i, Intent intent) in _loops.Index())
        {
            Loop loop = device.GetLoop(i + 1);
            if (intent.Partners != null && loop.State is not (LoopState.Tuning or LoopState.Fault))
            {
                EndTune(intent, loop.Result.Status == TuneStatus.Applied);
            }
            else if (intent.Partners == null && buttonInUse && loop.State == LoopState.Tuning)
            {
                BeginTune(IsCascade ? _loops : [intent]);
            }

            if (intent.UndoPartners != null && intent.Partners == null && loop.Result.Reason == TuneReason.RolledBack)
            {
                Undo(intent);
            }

            intent.IsTripped = loop.Fault is not (Fault.None or Fault.OtherLoop) || (intent.IsTripped && !buttonInUse);
        }

        Hold();
    }

    /// <summary>Null if the outputs and the modes shown are those that someone asked for; otherwise what is not.</summary>
    public string Judge(Device device, Func<int, double> output)
    {
        foreach ((int i, Intent loop) in _loops.Index())
        {
            int actuator = _isCrossed ? 1 - i : i;
            double drive = output(actuator);
            Driver driver = _isStopped ? Driver.Nobody : loop.Now.Driver;
            loop.Now = (loop.Now.Driver, driver == Driver.Hand && double.IsNaN(loop.Now.Output) ? drive : loop.Now.Output);
            double allowed = driver == Driver.Nobody || (IsCascade && i == 0)
                ? _safeByActuator[actuator]
                : Math.Clamp(driver == Driver.Hand ? loop.Now.Output : drive, loop.Min, loop.Max);
            LoopState state = device.GetLoop(i + 1).State;
            bool shows = driver switch
            {
                _ when loop.Partners != null => state == LoopState.Tuning,
                Driver.Controller => state == LoopState.Auto,
                _ => state is LoopState.Manual or LoopState.Fault,
            };
            if (Math.Abs(drive - allowed) > 1e-3 || !shows || device.GetLoop(i + 1).Fault == Fault.Exception)
            {
                return $"output {actuator + 1} is at {drive} and loop {i + 1} shows {state}, but {driver} may drive it, at {allowed}";
            }
        }

        return null;
    }

    private static string[] Defaults(int n) => [$"{n}.output.min=0", $"{n}.output.max=100", $"{n}.output.safe=0", $"{n}.action=direct"];

    private Intent[] Named(string number) => number == "all" ? _loops : [_loops[number[0] - '1']];

    private void Import(string[] pairs)
    {
        // A loop's safe value is that of the actuator which it drives once the whole line is in force.
        foreach (string[] pair in pairs.Select(pair => pair.Split('=')).OrderBy(pair => pair[0] != "pairing"))
        {
            if (pair[0] == "pairing" && _isCrossed != (pair[1] == "crossed"))
            {
                _isCrossed = !_isCrossed;
                Array.ForEach(_loops, Rewire);
            }
            else if (pair[0] == "cascade" && IsCascade != (pair[1] == "on"))
            {
                IsCascade = !IsCascade;
                Array.ForEach(_loops, Rewire);
                _loops[0].Now = (Driver.Nobody, 0);
            }
            else if (pair[0] == "trip.scope")
            {
                _tripsTogether = pair[1] == "all";
            }
            else if (pair[0][1] == '.')
            {
                Set(pair[0][0] - '1', pair[0][2..], pair[1]);
            }
        }

        Array.ForEach(_loops, loop => loop.Now = (loop.Now.Driver, Math.Clamp(loop.Now.Output, loop.Min, loop.Max)));
    }

    private void Set(int index, string key, string text)
    {
        Intent loop = _loops[index];
        _ = double.TryParse(text, out double value);
        switch (key)
        {
            case "output":
                Command(loop, Driver.Hand, value);
                break;
            case "output.min":
                loop.Min = value;
                break;
            case "output.max":
                loop.Max = value;
                break;
            case "output.safe":
                _safeByActuator[_isCrossed ? 1 - index : index] = value;
                break;
            case "action" when text != loop.Action:
                loop.Action = text;
                Rewire(loop);
                _loops[1].Now = IsCascade && _isStopped ? (Driver.Nobody, 0) : _loops[1].Now;
                break;
        }
    }

    private void Rewire(Intent loop)
    {
        loop.Now = _isStopped ? (Driver.Nobody, 0) : loop.Now;
        foreach (Intent tuned in loop.UndoPartners ?? [])
        {
            tuned.BeforeGains = tuned.BeforeGains.Driver == Driver.Hand ? (Driver.Nobody, 0) : tuned.BeforeGains;
        }
    }

    private void Command(Intent loop, Driver driver, double output = double.NaN) => loop.Now = _isStopped ? loop.Now : (driver, output);

    private void TakeOver(Intent loop)
    {
        bool runs = loop.Now.Driver is Driver.Controller or Driver.Tune;
        Array.ForEach(loop.Partners ?? [], partner => EndTune(partner, false));
        if (runs)
        {
            Command(loop, IsCascade && loop == _loops[0] ? Driver.Nobody : Driver.Hand);
        }
    }

    private void BeginTune(Intent[] loops)
    {
        foreach (Intent loop in loops.Where(_ => !_isStopped))
        {
            (loop.BeforeTune, loop.Partners) = (loop.Now, loops);
            Command(loop, Driver.Tune);
        }
    }

    private void AbortTunes() => Array.ForEach(Array.FindAll(_loops, loop => loop.Partners != null), loop => EndTune(loop, false));

    private static void EndTune(Intent loop, bool applied)
    {
        if (applied)
        {
            Array.ForEach(loop.UndoPartners ?? [], partner => partner.UndoPartners = null);
            (loop.BeforeGains, loop.UndoPartners, loop.TunedAction) = (loop.BeforeTune, loop.Partners, loop.Action);
        }

        loop.Now = loop.Now.Driver != Driver.Tune ? loop.Now : applied ? (Driver.Controller, 0) : loop.BeforeTune;
        loop.Partners = null;
    }

    private void Undo(Intent named)
    {
        foreach (Intent loop in named.UndoPartners ?? [])
        {
            (Driver Driver, double Output) earlier = loop.BeforeGains;
            Set(Array.IndexOf(_loops, loop), "action", loop.TunedAction);
            loop.Now = loop.Now.Driver == Driver.Controller ? (earlier.Driver, Math.Clamp(earlier.Output, loop.Min, loop.Max)) : loop.Now;
            loop.UndoPartners = null;
        }
    }

    // A trip takes away whatever was asked before it, and whatever is asked while it stands.
    private void Hold()
    {
        foreach (
            Intent loop in _loops.Where(loop => loop.IsTripped || ((_tripsTogether || IsCascade) && _loops.Any(other => other.IsTripped))))
        {
            (loop.Now, loop.Partners) = ((Driver.Nobody, 0), null);
        }
    }

    private sealed class Intent
    {
        public (Driver Driver, double Output) Now, BeforeTune, BeforeGains;
        public Intent[] Partners, UndoPartners;
        public bool IsTripped;
        public double Min, Max;
        public string Action, TunedAction;
    }
}
