namespace Ehd

open System
open System.Globalization

/// <summary>
/// Classical limits that studies compare with. In each, r, q and lambda are the drop's conductivity, permittivity and
/// viscosity over the medium's; some authors invert r, q or both.
/// </summary>
[<RequireQualifiedAccess>]
module ClosedForm =

    let private require (isInRange: bool) (name: string) (value: float) (range: string) : unit =
        if not (isInRange && Double.IsFinite value) then
            invalidArg
                name
                $"{name} = {value.ToString CultureInfo.InvariantCulture}, but it must be finite and {range}."

    let private notNegative (values: (string * float) list) : unit =
        for name, value in values do
            require (value >= 0.0) name value "at least 0"

    /// The time τ in which a slightly deformed clean drop relaxes by a factor e.
    let relaxationTime (lambda: float) (caE: float) : float =
        notNegative [ "lambda", lambda; "CaE", caE ]
        caE * (19.0 * lambda + 16.0) * (2.0 * lambda + 3.0) / (40.0 * (lambda + 1.0))

    /// Taylor's D of a clean drop in weak shear with no field. The capillary number is the shear rate times Ca_E.
    let shearDeformation (lambda: float) (capillary: float) : float =
        notNegative [ "lambda", lambda; "capillary", capillary ]
        capillary * (19.0 * lambda + 16.0) / (16.0 * lambda + 16.0)

    /// <summary>
    /// The rate of change of the distance between the centres of two distant, relaxed, clean drops in the uniform field,
    /// as Ca_E → 0. The angle, in radians, is that between their line of centres and the field.
    /// </summary>
    let pairSeparationRate (r: float) (q: float) (lambda: float) (distance: float) (angle: float) : float =
        notNegative [ "R", r; "Q", q; "lambda", lambda ]
        require (distance > 2.0) "distance" distance "above 2, where the drops touch"
        require true "angle" angle "in radians"
        let flow = 0.9 * (r - q) / (pown (r + 2.0) 2 * (1.0 + lambda))
        let dipole = (r - 1.0) / (r + 2.0)
        let near = (4.0 * flow * (1.0 + 3.0 * lambda) + 12.0 * dipole * dipole * (1.0 + lambda)) / (2.0 + 3.0 * lambda)
        (3.0 * pown (cos angle) 2 - 1.0) * (2.0 * flow / pown distance 2 - near / pown distance 4)

    /// <summary>
    /// The frequency ω ε₀/σ₀ at which a clean drop stays spherical in a weak uniform field: it is oblate below, and
    /// prolate above. It is NaN if there is none, since the drop is not oblate in a steady field, or Q is 1. A surface
    /// that surfactant holds still has that of lambda → ∞.
    /// </summary>
    let sphericalFrequency (r: float) (q: float) (lambda: float) : float =
        notNegative [ "R", r; "Q", q; "lambda", lambda ]

        // D has the sign of Taylor's function plus frequency² (Q − 1)².
        let taylor = r * r + 1.0 - 2.0 * q + 0.6 * (r - q) * (2.0 + 3.0 * lambda) / (1.0 + lambda)
        if taylor <= 0.0 && q <> 1.0 then sqrt (abs taylor) / abs (q - 1.0) else nan

    /// The Re_E above which a rigid sphere rotates in the uniform field. It is infinite unless Q exceeds R.
    let quinckeOnset (r: float) (q: float) : float =
        notNegative [ "R", r; "Q", q ]
        if q > r then 2.0 * pown (r + 2.0) 2 / (3.0 * (q - r)) else infinity

    /// The angular velocity of a rigid sphere in Quincke rotation, which is 0 up to the onset.
    let quinckeRate (r: float) (q: float) (reE: float) : float =
        notNegative [ "ReE", reE ]
        let excess = reE / quinckeOnset r q - 1.0
        if excess > 0.0 then sqrt excess * (r + 2.0) / ((q + 2.0) * reE) else 0.0
