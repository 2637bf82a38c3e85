namespace NanoTune.Firmware;

/// <summary>The off-diagonal elements of a full-matrix PID.</summary>
internal sealed class CrossCoupling
{
    private readonly InputChannel _firstInput;
    private readonly InputChannel _secondInput;
    private readonly CrossTerm _intoFirst;
    private bool _isRunning;

    private CrossCoupling(Regulator first, Regulator second)
    {
        _firstInput = first.Input;
        _secondInput = second.Input;
        _intoFirst = new CrossTerm(second, first, new CrossTerm(first, second, null));
    }

    /// <summary>
    /// The coupling that the settings describe, or null if they have none. A running one takes its new gains without a bump.
    /// </summary>
    public static CrossCoupling? For(SettingValues values, CrossCoupling? running, Regulator first, Regulator second)
    {
        if (!IsUsed(values, 1) && !IsUsed(values, 2))
        {
            return null;
        }

        CrossCoupling coupling = running ?? new CrossCoupling(first, second);
        coupling._isRunning &= coupling._intoFirst.Configure(values, 1) & coupling._intoFirst.Next!.Configure(values, 2);
        return coupling;
    }

    /// <summary>One scan with both loops in auto.</summary>
    public void Step()
    {
        if (!_isRunning)
        {
            _isRunning = _firstInput.Raw != Signal.Invalid && _secondInput.Raw != Signal.Invalid;
            _intoFirst.Start();
            _intoFirst.Next!.Start();
            return;
        }

        CrossTerm? term = _intoFirst;
        do
        {
            term.Step();
        }
        while ((term = term.Next) != null);
    }

    /// <summary>Any other scan.</summary>
    public void Rest() => _isRunning = false;

    private static bool IsUsed(SettingValues values, int loop) =>
        values[loop, LoopKey.CrossKp] != 0 || values[loop, LoopKey.CrossKi] != 0 || values[loop, LoopKey.CrossKd] != 0;
}
