using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Problems;

namespace RiskGrid.Analytics.Models;

/// <summary>What a candidate's record is judged by.</summary>
internal enum CommitmentLoss
{
    /// <summary>The sum of losses beyond VaR.</summary>
    Excess,

    /// <summary>The number of breaches.</summary>
    Count,

    /// <summary>The quantile's check loss, which also charges for caution.</summary>
    Pinball,
}

/// <summary>
/// The Commitment Machine of Bagnato, Bottasso and Giribone: each day, use the candidate with the least loss over the last few days.
/// A tie keeps yesterday's choice. The first choice, where history begins, is the first candidate among the best.
/// </summary>
internal sealed class CommitmentMachine(IReadOnlyList<RiskModel> candidates, int window, CommitmentLoss loss) : RiskModel
{
    private readonly HistoryNeed longest = HistoryNeed.Largest(candidates.Select(candidate => candidate.Need));

    // A chain of ties can reach back any distance.
    public override HistoryNeed Need => new(longest.Window + window, longest.Minimum + window, int.MaxValue);

    public override bool IsPortfolioSpecific => true;

    public override bool HasShortfall => candidates.All(candidate => candidate.HasShortfall);

    public override IEnumerable<string> Caveats(RiskLevel level)
    {
        List<string> caveats = [.. candidates.SelectMany(candidate => candidate.Caveats(level))];
        if (loss != CommitmentLoss.Pinball)
        {
            caveats.Add($"commit with loss={Keyword.Of(loss)} charges only for breaches, so it favours the most cautious candidate. "
                + "loss=pinball also charges for caution.");
        }

        return caveats;
    }

    public override FittedModel Fit(MarketHistory history, Holdings holdings, RiskLevel level)
    {
        var chosen = candidates[Start(history, holdings, level.Alpha).Choose(history.Count)];
        var fitted = chosen.Fit(history, holdings, level with { Simulated = false });
        fitted.Choice = chosen.Name;
        return fitted;
    }

    public override IForecaster Roll(MarketHistory history, Holdings holdings, double alpha) => Start(history, holdings, alpha);

    private Machine Start(MarketHistory history, Holdings holdings, double alpha)
    {
        Candidate[] rolling = [.. candidates.Select(candidate => new Candidate(candidate, candidate.Roll(history, holdings, alpha)))];
        return new(rolling, holdings.Pnl(history), window, loss, alpha, Need.Minimum);
    }

    private sealed class Candidate(RiskModel model, IForecaster forecaster)
    {
        private readonly Dictionary<int, RiskFigures> forecasts = [];

        public string Name => model.Name;

        public int FailedFits => forecaster.FailedFits;

        public RiskFigures On(int day)
        {
            if (!forecasts.ContainsKey(day))
                forecasts[day] = RollingForecast.Next(forecaster, day, model.Need.Minimum);
            return forecasts[day];
        }
    }

    private sealed class Machine(Candidate[] candidates, double[] pnl, int window, CommitmentLoss loss, double alpha, int firstDay) : IForecaster
    {
        private readonly Dictionary<int, int> choices = [];

        public int FailedFits => candidates.Sum(candidate => candidate.FailedFits);

        public string? Choice { get; private set; }

        public RiskFigures Forecast(int day)
        {
            var chosen = candidates[Choose(day)];
            Choice = chosen.Name;
            return chosen.On(day);
        }

        // Goes back only as far as it matters. outcome[c] is today's choice if c was the choice on the day before the one reached.
        public int Choose(int day)
        {
            int[] outcome = [.. Enumerable.Range(0, candidates.Length)];
            for (var back = day; back >= firstDay && outcome.Distinct().Count() > 1; back--)
            {
                if (choices.TryGetValue(back, out var known))
                    return choices[day] = outcome[known];
                var losses = Array.ConvertAll(candidates, candidate => Enumerable.Range(back - window, window).Sum(t => Loss(candidate, t)));
                var best = Array.IndexOf(losses, losses.Min());
                outcome = [.. losses.Select((own, c) => outcome[own == losses[best] ? c : best])];
            }

            return choices[day] = outcome[0];
        }

        private double Loss(Candidate candidate, int day)
        {
            if (loss == CommitmentLoss.Pinball)
                return Losses.Pinball(pnl[day], candidate.On(day).Var, alpha);

            // Only a day with a loss is charged as a breach, which spares the forecasts of the other days.
            if (pnl[day] >= 0)
                return 0;
            var excess = Losses.Excess(pnl[day], candidate.On(day).Var);
            return loss == CommitmentLoss.Excess ? excess : Math.Sign(excess);
        }
    }
}
