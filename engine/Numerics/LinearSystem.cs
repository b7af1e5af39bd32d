namespace Ehd.Engine;

internal delegate void LinearMap(ReadOnlySpan<double> x, Span<double> result);

/// <summary>An operator for <see cref="Gmres"/>, with what may make its solve cheaper.</summary>
internal abstract class LinearSystem
{
    /// <summary>Whether residuals are measured by <see cref="BlockNorm"/>, which is at most their length.</summary>
    public virtual bool HasBlocks => false;

    public virtual bool HasPreconditioner => false;

    /// <summary>The product, which may err by `slack` times as much as it otherwise would.</summary>
    public abstract void Apply(ReadOnlySpan<double> x, Span<double> result, double slack);

    /// <summary>A rough inverse, which need not be linear.</summary>
    public virtual void Precondition(ReadOnlySpan<double> x, Span<double> result) => x.CopyTo(result);

    public virtual double BlockNorm(ReadOnlySpan<double> x) => Vectors.Norm(x);
}
