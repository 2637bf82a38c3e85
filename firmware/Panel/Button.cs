namespace NanoTune.Firmware;

/// <summary>Debounces the button's level, and tells short presses from long ones. Times are microseconds, and samples may come unevenly.</summary>
internal sealed class Button
{
    private const int ShortestPress = 25_000;
    private const int SettledRelease = 50_000;
    private const int LongPress = 2_000_000;

    private bool _pressed;
    private bool _wasDown;
    private bool _spent;
    private int _firstDown;
    private int _lastDown;
    private int _contact;

    /// <summary>Takes a sample. A short press is reported on release, and a long one while the button is still held.</summary>
    public Press Sample(bool down, int now)
    {
        Press press = down ? Hold(now) : _pressed ? Release(now) : Press.None;
        _wasDown = down;
        return press;
    }

    private Press Hold(int now)
    {
        if (!_pressed)
        {
            _pressed = true;
            _spent = false;
            _firstDown = now;
        }

        _lastDown = now;
        if (_spent || now - _firstDown < LongPress)
        {
            return Press.None;
        }

        _spent = true;
        return Press.Long;
    }

    private Press Release(int now)
    {
        if (_wasDown)
        {
            _contact = now - _firstDown;
        }

        if (now - _lastDown is >= 0 and < SettledRelease)
        {
            return Press.None;
        }

        _pressed = false;
        return _spent || _contact < ShortestPress ? Press.None : Press.Short;
    }
}
