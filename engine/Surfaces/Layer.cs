namespace Ehd.Engine;

/// <summary>
/// An integral over a surface, with its factor 1/4π. Scalar results are the first component of a vector.
/// </summary>
internal enum Layer
{
    /// <summary>∫ σ / r.</summary>
    Potential,

    /// <summary>∫ σ x̂ / r³, off the surface.</summary>
    Field,

    /// <summary>∫ σ x̂·N(x₀) / r³.</summary>
    Flux,

    /// <summary>∫ f·G.</summary>
    Stokeslet,

    /// <summary>∫ u·T·N, which is u on the surface for a rigid motion, 2u inside and 0 outside.</summary>
    Stresslet,

    /// <summary>The single layer's image in a <see cref="Wall"/>, reflected, at reflected targets.</summary>
    StokesletImage,

    /// <summary>The same for the double layer.</summary>
    StressletImage,
}
