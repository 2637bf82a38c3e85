using NanoTune.Numerics;

namespace NanoTune.Identification;

/// <summary>The delays that a <see cref="RoughFit"/> tries, in scans, and which of them remain possible.</summary>
/// <remarks>
/// First come the echoes: the delays by which an early step would have caused the first answer. A ladder follows, from above the present
/// bound down. Above the bound only lags are tried, and within it a dead time and a lag by turns.
/// </remarks>
internal sealed class DelayLadder
{
    public const int Trials = FirstWithin + (2 * Rungs);
    public const double RungRatio = 0.68;

    /// <summary>Each trial's delay, or 0 if it is left out, and the summed squared error of its fit.</summary>
    public readonly float[] Delays = new float[Trials], Costs = new float[Trials];

    /// <summary>The trial that fits best, and the one with the longest delay that fits nearly as well.</summary>
    public int Best, Longest;

    private const int Echoes = 5;
    private const int RungsAbove = 4;
    private const int Rungs = 12;
    private const int FirstWithin = Echoes + RungsAbove;

    // In error variances: how much worse than the best a delay may fit.
    private const double Tolerance = 18;

    // An echo is ruled out by an error of this many times the most that is tolerated.
    private const double Refuting = 1.5;

    private double _mostCost;
    private int _onset;
    private int _refutedEchoes;

    public static bool IsLag(int trial) => trial >= Echoes && (trial < FirstWithin || (trial - FirstWithin) % 2 == 1);

    /// <summary>Notes the scan at which the measurement began to answer.</summary>
    public void NoteAnswer(int onset)
    {
        _onset = onset;
        _refutedEchoes = 0;
    }

    /// <summary>Lists the trials about a bound, for a stretch with points so many scans apart.</summary>
    public void List(OutputHistory outputs, double bound, double shortest, double longest, double spacing)
    {
        float[] delays = Delays;
        for (int i = 0; i < Echoes; i++)
        {
            int echo = i + 1 < outputs.Count ? _onset - outputs.Times[i + 1] : 0;
            delays[i] = shortest < echo ? echo : 0;
        }

        double delay = bound;
        for (int i = Echoes; i < FirstWithin; i++)
        {
            delay /= RungRatio;
            delays[i] = i == Echoes || delay < longest ? (float)delay : 0;
        }

        delay = bound;
        for (int i = FirstWithin; i < Trials; i += 2, delay *= RungRatio)
        {
            delays[i] = shortest < delay || i == FirstWithin ? (float)delay : 0;
            delays[i + 1] = Elementary.Max(spacing, shortest) < delay ? (float)delay : 0;
        }
    }

    /// <summary>Finds the <see cref="Best"/> and the <see cref="Longest"/>, for so many points with an error of this variance.</summary>
    public void Rank(double bound, int points, double variance)
    {
        const double Rounding = 1.05;
        float[] costs = Costs, delays = Delays;
        int best = 0, bestWithin = FirstWithin;
        bound *= Rounding;
        for (int i = 0; i < Trials; i++)
        {
            best = costs[i] < costs[best] ? i : best;
            bestWithin = costs[i] < costs[bestWithin] && delays[i] < bound ? i : bestWithin;
        }

        // What is beyond the noise in the best fit is the model's fault, and says less than its size suggests.
        double slack = (Tolerance * variance) + Elementary.Max(costs[best] - (points * variance), 0);

        // A delay beyond the bound raises it only if it fits clearly better.
        int longest = Best = costs[bestWithin] < costs[best] + (slack / 4) ? bestWithin : best;
        double most = _mostCost = costs[longest] + slack;
        for (int i = 0; i < Trials; i++)
        {
            longest = costs[i] < most && delays[longest] < delays[i] && delays[i] < bound ? i : longest;
        }

        Longest = longest;
    }

    /// <summary>After ranking: the new bound on the delay, given the old one and whether the stretch showed the gain clearly.</summary>
    /// <remarks>
    /// Only a clear answer to a move lowers it. A short delay also fits a stretch in which nothing happens, and that proves nothing.
    /// </remarks>
    public double Bound(double old, bool isClear)
    {
        double bound = Elementary.Max(Delays[Longest], isClear ? 0 : old);
        for (int i = 0; i < Echoes; i++)
        {
            _refutedEchoes |= isClear && Delays[i] != 0 && Refuting * _mostCost < Costs[i] ? 1 << i : 0;
            bound = (_refutedEchoes >> i & 1) == 0 ? Elementary.Max(bound, Delays[i]) : bound;
        }

        return bound;
    }
}
