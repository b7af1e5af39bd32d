using MathNet.Numerics.LinearAlgebra;

namespace Ehd.Engine;

/// <summary>A 3 × 3 matrix, by rows. As a velocity gradient G it gives the flow u = G x.</summary>
/// <param name="X">The first row.</param>
/// <param name="Y">The second row.</param>
/// <param name="Z">The third row.</param>
public readonly record struct Mat3(Vec3 X, Vec3 Y, Vec3 Z)
{
    internal static Mat3 Identity => new(Vec3.UnitX, Vec3.UnitY, Vec3.UnitZ);

    internal double Trace => X.X + Y.Y + Z.Z;

    internal double Norm => Math.Sqrt(X.Dot(X) + Y.Dot(Y) + Z.Dot(Z));

    internal Mat3 Transpose => new(new(X.X, Y.X, Z.X), new(X.Y, Y.Y, Z.Y), new(X.Z, Y.Z, Z.Z));

    /// <summary>The tensor of inertia that goes with a second moment.</summary>
    internal Mat3 Inertia => Trace * Identity - this;

    internal Mat3 Inverse => 1 / X.Dot(Y.Cross(Z)) * new Mat3(Y.Cross(Z), Z.Cross(X), X.Cross(Y)).Transpose;

    /// <summary>The sum.</summary>
    public static Mat3 operator +(Mat3 a, Mat3 b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    /// <summary>The difference.</summary>
    public static Mat3 operator -(Mat3 a, Mat3 b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    /// <summary>The matrix times a number.</summary>
    public static Mat3 operator *(double scale, Mat3 a) => new(scale * a.X, scale * a.Y, scale * a.Z);

    /// <summary>The matrix times a vector.</summary>
    public static Vec3 operator *(Mat3 a, Vec3 v) => new(a.X.Dot(v), a.Y.Dot(v), a.Z.Dot(v));

    /// <summary>The matrix product.</summary>
    public static Mat3 operator *(Mat3 a, Mat3 b) => new(b.Transpose * a.X, b.Transpose * a.Y, b.Transpose * a.Z);

    /// <summary>The rows, in any locale.</summary>
    public override string ToString() => $"({X}, {Y}, {Z})";

    internal static Mat3 Outer(Vec3 a, Vec3 b) => new(a.X * b, a.Y * b, a.Z * b);

    /// <summary>A rotation that takes z to a unit axis, and x as near to x as it can.</summary>
    internal static Mat3 WithAxis(Vec3 axis)
    {
        Vec3 first = (Math.Abs(axis.X) < 0.9 ? Vec3.UnitX : Vec3.UnitY).Across(axis).Unit;
        return new Mat3(first, axis.Cross(first), axis).Transpose;
    }

    /// <summary>The eigenvalues of a symmetric matrix in rising order, with their unit vectors.</summary>
    internal (double Value, Vec3 Axis)[] Principal()
    {
        var eigen = Matrix<double>
            .Build.DenseOfRowArrays([X.X, X.Y, X.Z], [X.Y, Y.Y, Y.Z], [X.Z, Y.Z, Z.Z])
            .Evd(Symmetricity.Symmetric);
        Matrix<double> axes = eigen.EigenVectors;
        return
        [
            .. Enumerable
                .Range(0, 3)
                .Select(i => (eigen.EigenValues[i].Real, new Vec3(axes[0, i], axes[1, i], axes[2, i]))),
        ];
    }
}
