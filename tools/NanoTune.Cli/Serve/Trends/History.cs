namespace NanoTune.Cli.Serve.Trends;

/// <summary>
/// The trend, in fixed memory. The latest scans are kept whole. Behind them stand two coarser tiers of envelopes,
/// each reaching sixteen times as far back as the one before. Times must rise.
/// </summary>
internal sealed class History
{
    public const int Capacity = 36_000;

    private const int SamplesToAnEnvelope = 32;

    private readonly Lock _turn = new();
    private readonly Tier _scans = new(new Tier(new Tier(null)));

    public void Add(Sample sample)
    {
        lock (_turn)
        {
            _scans.Add(sample);
        }
    }

    /// <summary>Puts all that is kept of loop 0 or 1 into other units.</summary>
    public void Convert(int loop, Units from, Units to)
    {
        lock (_turn)
        {
            _scans.Change(sample => sample.With(
                loop,
                sample[loop] with { Measurement = from.To(to, sample[loop].Measurement), Setpoint = from.To(to, sample[loop].Setpoint) }));
        }
    }

    /// <summary>The scans between two times that are still kept whole.</summary>
    public Sample[] Scans(double from, double to)
    {
        lock (_turn)
        {
            return [.. _scans.Between(from, to)];
        }
    }

    /// <summary>What there is between two times, thinned to between one and two samples for each of so many <paramref name="columns"/>.</summary>
    public List<Sample> Trend(double from, double to, int columns)
    {
        lock (_turn)
        {
            // A power of two, so that the stretches stay in place while the trend scrolls or grows.
            double seconds = Math.Min(to, _scans.Newest) - Math.Max(from, _scans.OldestOfAll);
            return _scans.Trend(from, to, Math.Pow(2, Math.Ceiling(Math.Log2(Math.Max(seconds, 1e-3) / columns))));
        }
    }

    private sealed class Tier(Tier? coarser)
    {
        // Every sample is written twice, a capacity apart, so that any run of the ring is one span.
        private readonly Sample[] _ring = new Sample[2 * Capacity];
        private long _added;
        private int _unsummarised;

        public double Newest => _added == 0 ? 0 : Kept[^1].Time;

        public double OldestOfAll => _added > Capacity && coarser is not null ? coarser.OldestOfAll : _added == 0 ? 0 : Kept[0].Time;

        private ReadOnlySpan<Sample> Kept => _added < Capacity ? _ring.AsSpan(0, (int)_added) : _ring.AsSpan((int)(_added % Capacity), Capacity);

        public void Add(Sample sample)
        {
            if (sample.IsGap)
            {
                Summarise();
            }

            long at = _added++ % Capacity;
            _ring[at] = _ring[at + Capacity] = sample;
            if (++_unsummarised == SamplesToAnEnvelope || sample.IsGap)
            {
                Summarise();
            }
        }

        public void Change(Func<Sample, Sample> change)
        {
            for (int i = 0; i < Math.Min(_added, Capacity); i++)
            {
                _ring[i] = _ring[i + Capacity] = change(_ring[i]);
            }

            coarser?.Change(change);
        }

        public ReadOnlySpan<Sample> Between(double from, double to) => Kept[CountBefore(from)..CountBefore(Math.Max(from, Math.BitIncrement(to)))];

        public List<Sample> Trend(double from, double to, double stretch)
        {
            bool reachesBack = _added <= Capacity || Kept[0].Time <= from;
            List<Sample> older = reachesBack || coarser is null ? [] : coarser.Trend(from, Math.Min(to, Math.BitDecrement(Kept[0].Time)), stretch);
            return [.. older, .. Envelope.Thin(Between(from, to), stretch)];
        }

        private void Summarise()
        {
            if (coarser is not null)
            {
                Array.ForEach(Envelope.Of(Kept[^_unsummarised..]), coarser.Add);
            }

            _unsummarised = 0;
        }

        private int CountBefore(double time) => ~Kept.BinarySearch(new JustBefore(time));
    }

    private readonly struct JustBefore(double time) : IComparable<Sample>
    {
        public int CompareTo(Sample other) => time <= other.Time ? -1 : 1;
    }
}
