using System.Globalization;
using System.Text;
using MathNet.Numerics.Distributions;
using NanoTune.Plants;

namespace NanoTune.Tests.Desktop.Fit;

/// <summary>
/// The log of a random plant under a random controller, with random setpoint steps and disturbances. The fit shares no code with it.
/// </summary>
internal sealed class RandomLoop
{
    // "i-p" gives no kick, "slow" scans less often than the log, and "quiet" does not see the noise that the log has.
    private static readonly string[] Controllers =
        ["pi", "pi", "pi", "pi", "pi", "i-p", "pid", "p", "filtered", "slow", "quiet", "relay", "thermostat", "thermostat"];

    private readonly Random _random;
    private readonly List<(double At, double Size)> _steps = [];
    private readonly List<(double At, Func<double, double> Size, bool IsAtInput)> _loads = [];

    public RandomLoop(int seed)
    {
        _random = new Random(seed);
        (Gain, Lag) = (Spread(0.4, 4) * (Chance(0.25) ? -1 : 1), Spread(8, 600));
        (Delay, MinorLag, IsIntegrating) = (Lag * Spread(0.03, 0.8), Chance(0.4) ? Lag * Spread(0.03, 0.5) : 0, Chance(0.12));
        Controller = Controllers[_random.Next(Controllers.Length)];
        double lateness = Delay + MinorLag, closedLoopTime = lateness * Spread(0.8, 4);
        double kp = (Lag + (MinorLag / 2)) / Gain / (closedLoopTime + lateness);
        double ti = Math.Min(IsIntegrating ? double.MaxValue : Lag + (MinorLag / 2), 4 * (closedLoopTime + lateness)) * Spread(0.8, 1.5);
        double settling = 5 * (closedLoopTime + lateness), duration = settling * Spread(Controller == "thermostat" ? 0.3 : 2, 10);
        double size = Spread(3, 12) * Math.Min(1, Math.Abs(Gain));
        for (int i = Chance(0.7) ? _random.Next(1, 4) : 0; i > 0; i--)
        {
            _steps.Add((duration * Between(0.05, 0.9), size * Between(0.6, 1) * (Chance(0.5) ? 1 : -1)));
        }

        for (int i = _random.Next(_steps.Count > 0 ? 0 : 1, 4); i > 0; i--)
        {
            AddLoad(duration * Between(0.03, 0.97), size * Spread(0.3, IsOnOff ? 15 : 4) * (Chance(0.5) ? 1 : -1), settling);
        }

        double drift = Chance(0.25) ? size * Spread(0.01, 1) : 0, noise = size * Spread(0.002, 0.04);
        HasCleanStep = !IsOnOff && drift < 0.03 * size
            && _steps.Any(
                step => step.At + settling < duration && _loads.All(load => load.At < step.At - settling || load.At > step.At + settling));
        HasSetpoint = Chance(0.5);
        Csv = Simulate(kp, ti, duration, size, noise, drift);
    }

    public double Gain { get; }

    /// <summary>An integrator's gain is <see cref="Gain"/> over this.</summary>
    public double Lag { get; }

    public double MinorLag { get; }

    public double Delay { get; }

    public bool IsIntegrating { get; }

    public string Controller { get; }

    public bool HasSetpoint { get; }

    /// <summary>Whether no disturbance begins within a settling time of some setpoint step, and there is next to no drift.</summary>
    public bool HasCleanStep { get; }

    public string Csv { get; }

    public TransferFunction Plant => IsIntegrating
        ? TransferFunction.Integrator(Gain / Lag, MinorLag).Times(TransferFunction.FirstOrder(1, 0, Delay))
        : TransferFunction.FirstOrder(Gain, Lag, Delay).Times(TransferFunction.FirstOrder(1, MinorLag, 0));

    private bool IsOnOff => Controller is "relay" or "thermostat";

    public override string ToString() =>
        $"{Controller} on k {Gain:G3}, t {Lag:G3}{(IsIntegrating ? " integrating" : "")}, t2 {MinorLag:G3}, l {Delay:G3}; "
        + $"steps at {string.Join(' ', _steps.Select(step => $"{step.At:0}"))}, loads at "
        + $"{string.Join(' ', _loads.Select(load => $"{load.At:0}"))}";

    private bool Chance(double share) => _random.NextDouble() < share;

    private double Between(double low, double high) => double.Lerp(low, high, _random.NextDouble());

    private double Spread(double low, double high) => low * Math.Pow(high / low, _random.NextDouble());

    // A leak, a draw that ends, a slow change, or a jolt that passes the plant by.
    private void AddLoad(double at, double size, double settling)
    {
        double time = settling * Spread(0.03, 0.6);
        int kind = _random.Next(5);
        _loads.Add((at, t => size * (kind == 2 ? Math.Min(1, t / time) : kind == 3 ? 1 - Math.Exp(-t / time) : 1), kind != 3));
        if (kind == 4)
        {
            _loads.Add((at + time, _ => -size, true));
        }
    }

    private string Simulate(double kp, double ti, double duration, double size, double noise, double drift)
    {
        double period = Math.Max(duration / 1500, Math.Min(Delay / Between(2, 8), duration / 250));
        double quantum = Chance(0.3) ? noise * Spread(0.5, 3) : 0.001;
        int scans = Chance(0.3) ? 4 : 1;
        double dt = period / scans, minor = 0, main = 0, wander = 0, integral = 50, output = 50, filtered = 50, slope = 0, last = 50;
        (double relay, double band, double holding) = Controller == "thermostat"
            ? (50.0, size * Spread(0.05, 0.6), Spread(0.2, 60))
            : (Math.Min(50, size * Spread(2.5, 8) / Math.Abs(Gain)), 3 * noise, 50);
        var pipe = new Queue<double>(new double[(int)Math.Round(Delay / dt)]);
        var text = new StringBuilder(HasSetpoint ? "time,pump (%),level (%),setpoint\n" : "time,pump (%),level (%)\n");
        for (int scan = 0; scan * dt < duration; scan++)
        {
            double t = scan * dt, setpoint = 50 + _steps.Where(step => step.At <= t).Sum(step => step.Size);
            double Load(bool isAtInput) =>
                _loads.Where(load => load.At <= t && load.IsAtInput == isAtInput).Sum(load => load.Size(t - load.At));
            double truth = 50 + main + Load(false), measured = quantum * Math.Round((truth + Normal.Sample(_random, 0, noise)) / quantum);
            filtered += (measured - filtered) * Math.Min(1, dt / (Delay / 3));
            (slope, last) = ((filtered - last) / dt, filtered);
            double error = setpoint - Controller switch { "filtered" => filtered, "quiet" => truth, _ => measured };
            if (IsOnOff)
            {
                output = Math.Abs(error) > band ? 50 + (relay * Math.Sign(error * Gain)) : scan == 0 ? 50 - relay : output;
            }
            else if (Controller != "slow" || scan % Math.Max(1, (int)(Delay / 2 / dt)) == 0)
            {
                double wanted =
                    integral + (kp * (error - (Controller == "i-p" ? setpoint - 50 : 0) - (Controller == "pid" ? Delay / 3 * slope : 0)));
                output = Math.Clamp(wanted, 0, 100);
                integral += Controller == "p" ? 0 : output - wanted;
            }

            integral += Controller == "p" ? 0 : kp * error * dt / ti;
            if (scan % scans == 0)
            {
                text.Append(CultureInfo.InvariantCulture,
                    $"{t:0.0000},{output:0.00},{measured:0.0000}{(HasSetpoint ? $",{setpoint:0.00}" : "")}\n");
            }

            pipe.Enqueue(output - holding);
            wander += (Normal.Sample(_random, 0, drift * Math.Sqrt(2 * dt / (3 * Lag))) - (wander * dt / (3 * Lag)));
            double drive = (Gain * pipe.Dequeue()) + Load(true) + wander;
            for (int part = 0; part < 4; part++)
            {
                double before = MinorLag == 0 ? drive : minor;
                minor = MinorLag == 0 ? drive : double.Lerp(drive, minor, Math.Exp(-dt / 4 / MinorLag));
                main = IsIntegrating ? main + ((before + minor) / 2 * dt / 4 / Lag)
                    : double.Lerp((before + minor) / 2, main, Math.Exp(-dt / 4 / Lag));
            }
        }

        return text.ToString();
    }
}
