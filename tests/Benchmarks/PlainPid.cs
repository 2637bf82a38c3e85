namespace NanoTune.Benchmarks;

/// <summary>The benchmark's unit: a textbook PID in <c>float</c>, with a derivative filter, a clamp and back-calculation against wind-up.</summary>
internal sealed class PlainPid
{
    private readonly float _kp = 2;
    private readonly float _ki = 0.02f;
    private readonly float _kd = 6;
    private readonly float _derivativePole = 0.7f;
    private readonly float _tracking = 0.01f;
    private readonly float _min;
    private readonly float _max = 100;
    private readonly float _setpoint = 50;
    private float _integral = 50;
    private float _derivative;
    private float _last = 50;

    public PlainPid() => _min = 0;

    public float Step(float measurement)
    {
        float error = _setpoint - measurement;
        _derivative = (_derivativePole * _derivative) - (_kd * (measurement - _last));
        _last = measurement;
        float command = (_kp * error) + _integral + _derivative;
        float output = command < _min ? _min : command > _max ? _max : command;
        _integral += (_ki * error) + (_tracking * (output - command));
        return output;
    }
}
