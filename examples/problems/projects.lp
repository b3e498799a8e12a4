\ Choose projects within a budget. Two pairs gain or lose by running together.
Maximize
 gain: 8 bridge + 5 tunnel + 6 harbour + 3 school + 4 clinic
   + [ 4 bridge * harbour - 6 bridge * tunnel ] / 2
Subject To
 budget: 4 bridge + 3 tunnel + 3 harbour + school + 2 clinic <= 7
 public: school + clinic >= 1
Binary
 bridge tunnel harbour school clinic
End
