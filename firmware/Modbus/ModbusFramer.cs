using System;

namespace NanoTune.Firmware;

/// <summary>Finds this unit's requests in a byte stream by their length and CRC, since the runtime's tick is too coarse to time the gaps.</summary>
/// <remarks>
/// The bytes at the front are tried as a request and as another unit's reply. A whole frame is taken or skipped as one, so its data is never
/// mistaken for a request. Anything else loses its first byte. Noise can look like the start of a long frame that never ends, so once the
/// line falls quiet, a whole request further back is taken in its place. After a longer silence what is left is dropped.
/// </remarks>
internal sealed class ModbusFramer
{
    public const int MaxFrame = 256;

    private const int MinFrame = 4;
    private const int QuietMicroseconds = 30_000;

    // A UART may hand over nothing until it holds 120 bytes, or the line has been idle for 10. A USB adapter adds a delay of its own.
    private const int HeldBackBits = 130 * 11;
    private const int LatencyMicroseconds = 100_000;

    // Bytes that the firmware had no time to look for may have come at any moment. After this long no master waits for their reply.
    private const int StaleMicroseconds = 1_500_000;
    private const int Incomplete = MaxFrame + 1;
    private const int Impossible = 0;

    private readonly ISerialLink _link;
    private int _silenceMicroseconds = StaleMicroseconds;
    private int _end;
    private int _lastArrival;
    private int _afterPause;
    private int _lookAhead;
    private bool _frontIsIncomplete;

    public ModbusFramer(ISerialLink link) => _link = link;

    public byte[] Buffer { get; } = new byte[MaxFrame];

    /// <summary>Where the request in <see cref="Buffer"/> starts.</summary>
    public int Start { get; private set; }

    /// <summary>The length of the request that the last step found, or 0.</summary>
    public int Length { get; private set; }

    /// <summary>Sets the line's speed, from which follows the pause that voids a frame.</summary>
    public void SetBaud(int baud) => _silenceMicroseconds = (HeldBackBits * 1_000_000 / baud) + LatencyMicroseconds;

    /// <summary>Tries one place in the stream. False means that there is nothing to try until more bytes or time have passed.</summary>
    public bool Step(int unit, int now)
    {
        Start += Length;
        Length = 0;
        if (Start < _end && !_frontIsIncomplete)
        {
            TryFront(unit);
            return true;
        }

        if (Start < _end && now - _lastArrival >= StaleMicroseconds)
        {
            Start = _end;
        }

        if (Receive(now) || (Start < _end && IsQuiet(now) && LookAhead(unit)))
        {
            return true;
        }

        Start = now - _lastArrival >= _silenceMicroseconds ? _end : Start;
        return false;
    }

    private bool IsQuiet(int now) => now - _lastArrival is < 0 or >= QuietMicroseconds;

    private bool Receive(int now)
    {
        if (Start > 0)
        {
            Array.Copy(Buffer, Start, Buffer, 0, _end - Start);
            _end -= Start;
            _afterPause = _afterPause > Start ? _afterPause - Start : 0;
            Start = 0;
        }

        int count = _link.Read(Buffer, _end, MaxFrame - _end);
        if (count > 0)
        {
            _afterPause = IsQuiet(now) ? _end : _afterPause;
            _end += count;
            _lastArrival = now;
            _lookAhead = 0;
            _frontIsIncomplete = false;
        }

        return count > 0;
    }

    private void TryFront(int unit)
    {
        // Left-over bytes might pass the CRC together with the start of a new request, so a request that follows a pause comes first.
        if (_afterPause > Start && IsWhole(_afterPause, RequestLength(_afterPause)))
        {
            Start = _afterPause;
        }

        bool forUs = Buffer[Start] == unit || Buffer[Start] == 0;
        int request = RequestLength(Start);
        int available = _end - Start;

        // A request for a function that is not served may be longer than its usual form, as a diagnostic with data is.
        bool mayBeLonger = Buffer[Start] == unit && available >= MinFrame && Buffer[Start + 1] is < 128 and not (3 or 4 or 6 or 16);
        int other = mayBeLonger ? available : forUs ? Impossible : ReplyLength(Start);
        int whole = IsWhole(Start, request) ? request : IsWhole(Start, other) ? other : 0;
        if (whole > 0)
        {
            Length = forUs ? whole : 0;
            Start += forUs ? 0 : whole;
        }
        else if (available < MaxFrame && (available < request || available < other || mayBeLonger))
        {
            _frontIsIncomplete = true;
            _lookAhead = 0;
        }
        else
        {
            Start++;
        }
    }

    private bool LookAhead(int unit)
    {
        do
        {
            _lookAhead += _lookAhead < _end ? 1 : 0;
        }
        while (_lookAhead < _end && Buffer[_lookAhead] != unit && Buffer[_lookAhead] != 0);

        if (_lookAhead < _end && IsWhole(_lookAhead, RequestLength(_lookAhead)))
        {
            Start = _lookAhead;
            _frontIsIncomplete = false;
        }

        return _lookAhead < _end;
    }

    private bool IsWhole(int at, int length) => length >= MinFrame && length <= _end - at && Crc16.Of(Buffer, at, length) == 0;

    // Any function below 128 that has no known length still deserves its exception reply. It is taken to end where the bytes do.
    private bool IsOpenEnded(int at) => Buffer[at + 1] is 0 or 9 or 10 or 13 or 14 or 18 or 19 or (> 24 and < 128);

    private int RequestLength(int at) => _end - at < MinFrame ? Incomplete : IsOpenEnded(at) ? _end - at : Buffer[at + 1] switch
    {
        (>= 1 and <= 6) or 8 => 8,
        7 or 11 or 12 or 17 => 4,
        15 or 16 => Counted(at, 6),
        20 or 21 => Counted(at, 2),
        22 => 10,
        23 => Counted(at, 10),
        24 => 6,
        _ => Impossible,
    };

    private int ReplyLength(int at) => _end - at < MinFrame ? Incomplete : Buffer[at + 1] switch
    {
        (>= 1 and <= 4) or 12 or 17 or 23 => Counted(at, 2),
        11 or 15 or 16 => 8,
        7 or >= 128 => 5,
        _ => Impossible,
    };

    // A frame whose byte count stands at an offset, followed by that many bytes and the CRC.
    private int Counted(int at, int offset)
    {
        if (at + offset >= _end)
        {
            return Incomplete;
        }

        int length = offset + 3 + Buffer[at + offset];
        return length > MaxFrame ? Impossible : length;
    }
}
