global using System.Globalization;
global using RiskGrid.Analytics;
