"""The speed of an induction motor. Speeds are in rev/s, and frequencies in Hz."""

# Slip takes 3 to 5 % off the synchronous speed; the smallest motors lose up to twice that.
USUAL_SLIP, _GREATEST_SLIP = 0.04, 0.10


def synchronous_speed(frequency: float, poles: int) -> float:
    """The speed of the rotating field: n_s = 2·f/poles, which is 120·f/poles rpm.

    >>> 60 * synchronous_speed(50, 4)
    1500.0
    """
    return 2 * frequency / poles


def loaded_speed(frequency: float, poles: int, slip: float = USUAL_SLIP) -> float:
    """n = n_s·(1 − slip), at full load.

    >>> round(60 * loaded_speed(50, 4))
    1440
    """
    return synchronous_speed(frequency, poles) * (1 - slip)


def poles_for(speed: float, frequency: float) -> int | None:
    """The poles of the motor that turns at a speed in rev/s on this supply; None where no motor does.

    >>> poles_for(1450 / 60, 50), poles_for(2900 / 60, 60)
    (4, None)
    """
    poles = 2 * int(frequency / speed * (1 + 1e-9))
    return poles if poles and speed >= loaded_speed(frequency, poles, _GREATEST_SLIP) else None
