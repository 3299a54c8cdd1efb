/PROG  PLATE
/ATTR
OWNER = MNEDITOR;
COMMENT = "plate.dxf";
PROG_SIZE = 0;
CREATE = DATE 25-01-01  TIME 00:00:00;
MODIFIED = DATE 25-01-01  TIME 00:00:00;
FILE_NAME = ;
VERSION = 0;
LINE_COUNT = 57;
MEMORY_SIZE = 0;
PROTECT = READ_WRITE;
TCD:  STACK_SIZE = 0,
      TASK_PRIORITY = 50,
      TIME_SLICE = 0,
      BUSY_LAMP_OFF = 0,
      ABORT_REQUEST = 0,
      PAUSE_REQUEST = 0;
DEFAULT_GROUP = 1,*,*,*,*;
CONTROL_CODE = 00000000 00000000;
/MN
   1:  !weldpath job, format 1 ;
   2:  !drawing: plate.dxf ;
   3:  !robot: fanuc-m10ia ;
   4:  !plate.frame: 800,-100,300,0,0,0 ;
   5:  !tool.tcp: 0,0,350,0,0,0 ;
   6:  !welds: 5 ;
   7:  !UFRAME 1 must hold ;
   8:  !X 800 Y -100 ;
   9:  !Z -150 W 0 ;
  10:  !P 0 R 0 ;
  11:  !UTOOL 1 must hold ;
  12:  !X 0 Y 0 ;
  13:  !Z 350 W 0 ;
  14:  !P 0 R 0 ;
  15:  UFRAME_NUM=1 ;
  16:  UTOOL_NUM=1 ;
  17:J P[1] 100% FINE ;
  18:  !weld 4 ;
  19:J P[2] 100% FINE ;
  20:L P[3] 250mm/sec FINE ;
  21:  DO[1]=ON ;
  22:C P[4]
    :  P[5] 40mm/sec CNT100 ;
  23:C P[6]
    :  P[7] 40mm/sec CNT100 ;
  24:C P[8]
    :  P[9] 40mm/sec FINE ;
  25:  DO[1]=OFF ;
  26:L P[10] 250mm/sec FINE ;
  27:  !weld 3 ;
  28:J P[11] 100% FINE ;
  29:L P[12] 250mm/sec FINE ;
  30:  DO[1]=ON ;
  31:  WAIT    .40(sec) ;
  32:  DO[1]=OFF ;
  33:L P[13] 250mm/sec FINE ;
  34:  !weld 2 ;
  35:J P[14] 100% FINE ;
  36:L P[15] 250mm/sec FINE ;
  37:  DO[1]=ON ;
  38:  WAIT    .40(sec) ;
  39:  DO[1]=OFF ;
  40:L P[16] 250mm/sec FINE ;
  41:  !weld 1 ;
  42:J P[17] 100% FINE ;
  43:L P[18] 250mm/sec FINE ;
  44:  DO[1]=ON ;
  45:  WAIT    .40(sec) ;
  46:  DO[1]=OFF ;
  47:L P[19] 250mm/sec FINE ;
  48:  !weld 5 ;
  49:J P[20] 100% FINE ;
  50:L P[21] 250mm/sec FINE ;
  51:  DO[1]=ON ;
  52:L P[22] 40mm/sec CNT100 ;
  53:C P[23]
    :  P[24] 40mm/sec CNT100 ;
  54:L P[25] 40mm/sec FINE ;
  55:  DO[1]=OFF ;
  56:L P[26] 250mm/sec FINE ;
  57:J P[27] 100% FINE ;
/POS
P[1]{
   GP1:
    UF : 1, UT : 1,
    J1= 0.000 deg, J2= 0.000 deg, J3= 0.000 deg,
    J4= 0.000 deg, J5= -90.000 deg, J6= 0.000 deg
};
P[2]{
   GP1:
    UF : 1, UT : 1, CONFIG : 'N U T, 0, 0, 0',
    X = 208.000 mm, Y = 60.000 mm, Z = 10.000 mm,
    W = 180.000 deg, P = 0.000 deg, R = 0.000 deg
};
P[3]{
   GP1:
    UF : 1, UT : 1, CONFIG : 'N U T, 0, 0, 0',
    X = 208.000 mm, Y = 60.000 mm, Z = 0.000 mm,
    W = 180.000 deg, P = 0.000 deg, R = 0.000 deg
};
P[4]{
   GP1:
    UF : 1, UT : 1, CONFIG : 'N U T, 0, 0, 0',
    X = 214.291 mm, Y = 49.445 mm, Z = 0.000 mm,
    W = 180.000 deg, P = 0.000 deg, R = 0.000 deg
};
P[5]{
   GP1:
    UF : 1, UT : 1, CONFIG : 'N U T, 0, 0, 0',
    X = 226.568 mm, Y = 49.957 mm, Z = 0.000 mm,
    W = 180.000 deg, P = 0.000 deg, R = 0.000 deg
};
P[6]{
   GP1:
    UF : 1, UT : 1, CONFIG : 'N U T, 0, 0, 0',
    X = 231.958 mm, Y = 60.999 mm, Z = 0.000 mm,
    W = 180.000 deg, P = 0.000 deg, R = 0.000 deg
};
P[7]{
   GP1:
    UF : 1, UT : 1, CONFIG : 'N U T, 0, 0, 0',
    X = 224.811 mm, Y = 70.994 mm, Z = 0.000 mm,
    W = 180.000 deg, P = 0.000 deg, R = 0.000 deg
};
P[8]{
   GP1:
    UF : 1, UT : 1, CONFIG : 'N U T, 0, 0, 0',
    X = 212.619 mm, Y = 69.462 mm, Z = 0.000 mm,
    W = 180.000 deg, P = 0.000 deg, R = 0.000 deg
};
P[9]{
   GP1:
    UF : 1, UT : 1, CONFIG : 'N U T, 0, 0, 0',
    X = 208.166 mm, Y = 58.009 mm, Z = 0.000 mm,
    W = 180.000 deg, P = 0.000 deg, R = 0.000 deg
};
P[10]{
   GP1:
    UF : 1, UT : 1, CONFIG : 'N U T, 0, 0, 0',
    X = 208.166 mm, Y = 58.009 mm, Z = 10.000 mm,
    W = 180.000 deg, P = 0.000 deg, R = 0.000 deg
};
P[11]{
   GP1:
    UF : 1, UT : 1, CONFIG : 'N U T, 0, 0, 0',
    X = 160.000 mm, Y = 40.000 mm, Z = 10.000 mm,
    W = 180.000 deg, P = 0.000 deg, R = 0.000 deg
};
P[12]{
   GP1:
    UF : 1, UT : 1, CONFIG : 'N U T, 0, 0, 0',
    X = 160.000 mm, Y = 40.000 mm, Z = 0.000 mm,
    W = 180.000 deg, P = 0.000 deg, R = 0.000 deg
};
P[13]{
   GP1:
    UF : 1, UT : 1, CONFIG : 'N U T, 0, 0, 0',
    X = 160.000 mm, Y = 40.000 mm, Z = 10.000 mm,
    W = 180.000 deg, P = 0.000 deg, R = 0.000 deg
};
P[14]{
   GP1:
    UF : 1, UT : 1, CONFIG : 'N U T, 0, 0, 0',
    X = 100.000 mm, Y = 40.000 mm, Z = 10.000 mm,
    W = 180.000 deg, P = 0.000 deg, R = 0.000 deg
};
P[15]{
   GP1:
    UF : 1, UT : 1, CONFIG : 'N U T, 0, 0, 0',
    X = 100.000 mm, Y = 40.000 mm, Z = 0.000 mm,
    W = 180.000 deg, P = 0.000 deg, R = 0.000 deg
};
P[16]{
   GP1:
    UF : 1, UT : 1, CONFIG : 'N U T, 0, 0, 0',
    X = 100.000 mm, Y = 40.000 mm, Z = 10.000 mm,
    W = 180.000 deg, P = 0.000 deg, R = 0.000 deg
};
P[17]{
   GP1:
    UF : 1, UT : 1, CONFIG : 'N U T, 0, 0, 0',
    X = 40.000 mm, Y = 40.000 mm, Z = 10.000 mm,
    W = 180.000 deg, P = 0.000 deg, R = 0.000 deg
};
P[18]{
   GP1:
    UF : 1, UT : 1, CONFIG : 'N U T, 0, 0, 0',
    X = 40.000 mm, Y = 40.000 mm, Z = 0.000 mm,
    W = 180.000 deg, P = 0.000 deg, R = 0.000 deg
};
P[19]{
   GP1:
    UF : 1, UT : 1, CONFIG : 'N U T, 0, 0, 0',
    X = 40.000 mm, Y = 40.000 mm, Z = 10.000 mm,
    W = 180.000 deg, P = 0.000 deg, R = 0.000 deg
};
P[20]{
   GP1:
    UF : 1, UT : 1, CONFIG : 'N U T, 0, 0, 0',
    X = 30.000 mm, Y = 100.000 mm, Z = 10.000 mm,
    W = 180.000 deg, P = 0.000 deg, R = 0.000 deg
};
P[21]{
   GP1:
    UF : 1, UT : 1, CONFIG : 'N U T, 0, 0, 0',
    X = 30.000 mm, Y = 100.000 mm, Z = 0.000 mm,
    W = 180.000 deg, P = 0.000 deg, R = 0.000 deg
};
P[22]{
   GP1:
    UF : 1, UT : 1, CONFIG : 'N U T, 0, 0, 0',
    X = 130.000 mm, Y = 100.000 mm, Z = 0.000 mm,
    W = 180.000 deg, P = 0.000 deg, R = 0.000 deg
};
P[23]{
   GP1:
    UF : 1, UT : 1, CONFIG : 'N U T, 0, 0, 0',
    X = 155.000 mm, Y = 125.000 mm, Z = 0.000 mm,
    W = 180.000 deg, P = 0.000 deg, R = 0.000 deg
};
P[24]{
   GP1:
    UF : 1, UT : 1, CONFIG : 'N U T, 0, 0, 0',
    X = 130.000 mm, Y = 150.000 mm, Z = 0.000 mm,
    W = 180.000 deg, P = 0.000 deg, R = 0.000 deg
};
P[25]{
   GP1:
    UF : 1, UT : 1, CONFIG : 'N U T, 0, 0, 0',
    X = 60.000 mm, Y = 150.000 mm, Z = 0.000 mm,
    W = 180.000 deg, P = 0.000 deg, R = 0.000 deg
};
P[26]{
   GP1:
    UF : 1, UT : 1, CONFIG : 'N U T, 0, 0, 0',
    X = 60.000 mm, Y = 150.000 mm, Z = 10.000 mm,
    W = 180.000 deg, P = 0.000 deg, R = 0.000 deg
};
P[27]{
   GP1:
    UF : 1, UT : 1,
    J1= 0.000 deg, J2= 0.000 deg, J3= 0.000 deg,
    J4= 0.000 deg, J5= -90.000 deg, J6= 0.000 deg
};
/END
