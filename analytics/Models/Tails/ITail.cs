namespace RiskGrid.Analytics.Models.Tails;

/// <summary>The distribution of standardised P&amp;L, z = h/σ.</summary>
internal interface ITail
{
    /// <summary>Why it can't give this quantile from so many days, with the remedy, or null.</summary>
    string? Objection(int window, double alpha) => null;

    ITailFit Start(double alpha);
}

/// <summary>A tail at work. It may keep one day's fit to start the next from.</summary>
internal interface ITailFit
{
    /// <summary>Fits that failed, for which the last good parameters were kept.</summary>
    int FailedFits => 0;

    /// <summary>VaR and ES in units of σ. The sample runs from its oldest day to its newest.</summary>
    RiskFigures Fit(double[] z);

    /// <summary>The derivatives of the latest <see cref="Fit"/> by each z.</summary>
    RiskGradient Differentiate(double[] z, Attribution attribution);
}
