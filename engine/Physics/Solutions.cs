namespace Ehd.Engine;

/// <summary>
/// The unknowns of the two linear systems, from which later solves start. They are all that one evaluation passes on to
/// the next, so a checkpoint that keeps them resumes exactly. The arrays are never changed.
/// </summary>
/// <param name="Layout">The layout of both.</param>
/// <param name="Electric">A scalar field, or a phasor.</param>
/// <param name="Flow">A vector field.</param>
internal sealed record Solutions(Layout Layout, double[] Electric, double[] Flow)
{
    public Solutions In(Layout other) =>
        other.IsSameAs(Layout)
            ? this
            : new(other, Layout.ConvertScalar(Electric, other), Layout.ConvertVector(Flow, other));
}
