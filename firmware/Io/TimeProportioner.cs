using NanoTune.Numerics;

namespace NanoTune.Firmware;

/// <summary>Turns an output into one pulse in each window, for an actuator that is only ever on or off.</summary>
/// <remarks>
/// It keeps an account of what was asked and what was given. Whatever whole scans and the shortest times cannot give in one window is
/// given in a later one, so the mean is exact.
/// </remarks>
internal sealed class TimeProportioner
{
    private int _window;
    private int _shortest;
    private int _elapsed;
    private int _scansToHold;
    private long _owed;

    public bool IsOn { get; private set; }

    /// <summary>Takes the window, and the shortest on or off time, in seconds.</summary>
    public void Configure(double window, double shortest, double period)
    {
        const double Rounding = 1e-6;
        _window = (int)Elementary.Max(Elementary.Round(window / period), 1);
        _shortest = (int)Elementary.Clamp(-Elementary.Floor(Rounding - (shortest / period)), 1, _window);
    }

    /// <summary>Goes to a safe output at once, whatever the shortest time, and forgets what was owed.</summary>
    public void Cut(int safe)
    {
        _owed = _elapsed = 0;
        Switch(safe == Signal.Span);
    }

    /// <summary>One scan.</summary>
    public void Step(int output)
    {
        _elapsed = _elapsed < _window ? _elapsed : 0;
        _scansToHold -= _scansToHold > 0 ? 1 : 0;

        // What the rest of this window would have to give, if the output stayed as it is. A pulse begins only with its window.
        long due = _owed + ((long)output * (_window - _elapsed));
        bool wantsOn = output == Signal.Span
            || (output != 0 && (IsOn || _elapsed == 0) && 2 * due >= (IsOn ? 1L : _shortest) * Signal.Span);
        if (_scansToHold == 0)
        {
            Switch(wantsOn);
        }

        // A window waits to begin while nothing is asked, or while its pulse may not. So a new demand is met at once.
        _elapsed += _elapsed == 0 && !IsOn && (output == 0 || wantsOn) ? 0 : 1;
        _owed = _elapsed == 0 && output == 0 ? 0 : _owed + (IsOn ? output - Signal.Span : output);

        // At full output nothing can be paid back, and a debt kept for later would only come as a surprise.
        _owed = output == Signal.Span ? 0 : _owed;
    }

    private void Switch(bool on)
    {
        _scansToHold = on == IsOn ? _scansToHold : _shortest;
        IsOn = on;
    }
}
