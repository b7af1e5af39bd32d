namespace Ehd.Engine;

/// <summary>
/// The part of a periodic layer that four harmonic potentials cannot hold. With r = x − y and k = π/15V for the box's
/// volume V, it is 10k r² for a charge and k (16 r² f − 8 r r·f) for a force. Points are measured from the lattice's
/// centre.
/// </summary>
/// <param name="Constant">The value at the centre, over k.</param>
/// <param name="Linear">Its gradient there.</param>
/// <param name="Net">The net charge or force, or for the double layer twice the net flux.</param>
internal readonly record struct BoxPolynomial(Vec3 Constant, Mat3 Linear, Vec3 Net)
{
    public static BoxPolynomial operator +(BoxPolynomial a, BoxPolynomial b) =>
        new(a.Constant + b.Constant, a.Linear + b.Linear, a.Net + b.Net);

    /// <summary>The share of one surface, whose centre is placed in the box, and of its copies in the block.</summary>
    [MethodImpl(Hot)]
    public static BoxPolynomial Of(Layer layer, PointSources sources, Vec3 centre, Lattice lattice)
    {
        // A quadratic's mean over the copies needs only the mean and the variance of their shifts.
        (Vec3 block, Vec3 sides) = (lattice.Block, lattice.Box.Sides);
        Vec3 offset = centre + (block - sides) / 2 - lattice.Centre,
            variance = (Times(block, block) - Times(sides, sides)) / 12;
        double spread = variance.X + variance.Y + variance.Z;
        Vec3 constant = default,
            net = default;
        Mat3 moment = default;
        for (int i = 0; i < sources.Count; i++)
        {
            Vec3 arm = sources.Arm(i),
                y = arm + offset;
            if (layer == Layer.Stokeslet)
            {
                Vec3 force = sources.Vector(0, i);
                constant += 16 * (y.Dot(y) + spread) * force - 8 * (y.Dot(force) * y + Times(variance, force));
                (net, moment) = (net + force, moment + Mat3.Outer(force, y));
            }
            else if (layer == Layer.Stresslet)
            {
                // The term in the arm is the drop's own ∫ u dV, which keeps the mean over the whole box at zero.
                (Vec3 normal, Vec3 u) = (sources.Vector(0, i), sources.Vector(3, i));
                double trace = 2 * u.Dot(normal);
                constant += trace * (60 * arm - 12 * y) - 24 * (normal.Dot(y) * u + u.Dot(y) * normal);
                moment += Mat3.Outer(u, normal);
            }
            else
            {
                double charge = sources.Scalar(i);
                constant += new Vec3(10 * charge * (y.Dot(y) + spread), 0, 0);
                net += new Vec3(charge, 0, 0);
                moment = moment with { X = moment.X - 20 * charge * y };
            }
        }

        Mat3 isotropic = moment.Trace * Mat3.Identity;
        return layer switch
        {
            Layer.Stokeslet => new(constant, 8 * (moment.Transpose + isotropic) - 32 * moment, net),
            Layer.Stresslet => new(constant, 24 * (moment + moment.Transpose + isotropic), new(2 * moment.Trace, 0, 0)),
            _ => new(constant, moment, net),
        };
    }

    /// <summary>
    /// The value at an arm from a leaf's centre, which is placed in the box. A flux's value is the field.
    /// </summary>
    [MethodImpl(Hot)]
    public Vec3 At(Layer layer, Vec3 centre, Vec3 arm, Lattice lattice)
    {
        // A net flux would spread through the whole box. No real flow has one, but an iterate may, and is kept from
        // swelling the other drops, since that makes the equation singular at a volume fraction of a half.
        Vec3 x = centre - lattice.Centre + arm;
        Vec3 value = layer switch
        {
            Layer.Stokeslet => Constant + Linear * x + 16 * x.Dot(x) * Net - 8 * x.Dot(Net) * x,
            Layer.Stresslet => Constant + Linear * x - 20 * Net.X * arm,
            Layer.Potential => new(Constant.X + Linear.X.Dot(x) + 10 * Net.X * x.Dot(x), 0, 0),
            _ => -(Linear.X + 20 * Net.X * x),
        };
        return Math.PI / (15 * lattice.Box.Volume) * value;
    }

    private static Vec3 Times(Vec3 a, Vec3 b) => new(a.X * b.X, a.Y * b.Y, a.Z * b.Z);
}
