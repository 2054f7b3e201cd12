global using System.CommandLine;
global using System.Globalization;
global using RiskGrid.Analytics;
global using RiskGrid.Client;
global using RiskGrid.Requests;
