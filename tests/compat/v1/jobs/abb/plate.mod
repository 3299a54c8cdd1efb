MODULE plate
  ! weldpath job, format 1
  ! drawing: plate.dxf
  ! robot: abb-irb2600-12-165
  ! plate.frame: 900,-100,300,0,0,0
  ! tool.tcp: 0,0,350,0,0,0
  ! welds: 5
  PERS tooldata t_plate:=[TRUE,[[0,0,350],[1,0,0,0]],[2,[0,0,175],[1,0,0,0],0,0,0]];
  PERS wobjdata w_plate:=[FALSE,TRUE,"",[[900,-100,300],[1,0,0,0]],[[0,0,0],[1,0,0,0]]];
  LOCAL CONST speeddata vPath250:=[250,500,5000,1000];
  LOCAL CONST speeddata vPath40:=[40,500,5000,1000];
  PROC run_plate()
    ConfJ\On;
    ConfL\On;
    MoveAbsJ [[0,0,0,0,90,0],[9E9,9E9,9E9,9E9,9E9,9E9]],vmax,fine,t_plate;
    ! weld 4
    MoveJ [[208,60,10],[0,0,1,0],[-1,0,-1,0],[9E9,9E9,9E9,9E9,9E9,9E9]],vmax,fine,t_plate\WObj:=w_plate;
    MoveL [[208,60,0],[0,0,1,0],[-1,0,-1,0],[9E9,9E9,9E9,9E9,9E9,9E9]],vPath250,fine,t_plate\WObj:=w_plate;
    SetDO do1,1;
    MoveC [[214.291,49.445,0],[0,0,1,0],[-1,0,-1,0],[9E9,9E9,9E9,9E9,9E9,9E9]],[[226.568,49.957,0],[0,0,1,0],[-1,0,-1,0],[9E9,9E9,9E9,9E9,9E9,9E9]],vPath40,z0,t_plate\WObj:=w_plate;
    MoveC [[231.958,60.999,0],[0,0,1,0],[-1,0,-1,0],[9E9,9E9,9E9,9E9,9E9,9E9]],[[224.811,70.994,0],[0,0,1,0],[-1,0,-1,0],[9E9,9E9,9E9,9E9,9E9,9E9]],vPath40,z0,t_plate\WObj:=w_plate;
    MoveC [[212.619,69.462,0],[0,0,1,0],[-1,0,-1,0],[9E9,9E9,9E9,9E9,9E9,9E9]],[[208.166,58.009,0],[0,0,1,0],[-1,0,-1,0],[9E9,9E9,9E9,9E9,9E9,9E9]],vPath40,fine,t_plate\WObj:=w_plate;
    SetDO do1,0;
    MoveL [[208.166,58.009,10],[0,0,1,0],[-1,0,-1,0],[9E9,9E9,9E9,9E9,9E9,9E9]],vPath250,fine,t_plate\WObj:=w_plate;
    ! weld 3
    MoveJ [[160,40,10],[0,0,1,0],[-1,0,-1,0],[9E9,9E9,9E9,9E9,9E9,9E9]],vmax,fine,t_plate\WObj:=w_plate;
    MoveL [[160,40,0],[0,0,1,0],[-1,0,-1,0],[9E9,9E9,9E9,9E9,9E9,9E9]],vPath250,fine,t_plate\WObj:=w_plate;
    SetDO do1,1;
    WaitTime 0.4;
    SetDO do1,0;
    MoveL [[160,40,10],[0,0,1,0],[-1,0,-1,0],[9E9,9E9,9E9,9E9,9E9,9E9]],vPath250,fine,t_plate\WObj:=w_plate;
    ! weld 2
    MoveJ [[100,40,10],[0,0,1,0],[-1,0,-1,0],[9E9,9E9,9E9,9E9,9E9,9E9]],vmax,fine,t_plate\WObj:=w_plate;
    MoveL [[100,40,0],[0,0,1,0],[-1,0,-1,0],[9E9,9E9,9E9,9E9,9E9,9E9]],vPath250,fine,t_plate\WObj:=w_plate;
    SetDO do1,1;
    WaitTime 0.4;
    SetDO do1,0;
    MoveL [[100,40,10],[0,0,1,0],[-1,0,-1,0],[9E9,9E9,9E9,9E9,9E9,9E9]],vPath250,fine,t_plate\WObj:=w_plate;
    ! weld 1
    MoveJ [[40,40,10],[0,0,1,0],[-1,0,-1,0],[9E9,9E9,9E9,9E9,9E9,9E9]],vmax,fine,t_plate\WObj:=w_plate;
    MoveL [[40,40,0],[0,0,1,0],[-1,0,-1,0],[9E9,9E9,9E9,9E9,9E9,9E9]],vPath250,fine,t_plate\WObj:=w_plate;
    SetDO do1,1;
    WaitTime 0.4;
    SetDO do1,0;
    MoveL [[40,40,10],[0,0,1,0],[-1,0,-1,0],[9E9,9E9,9E9,9E9,9E9,9E9]],vPath250,fine,t_plate\WObj:=w_plate;
    ! weld 5
    MoveJ [[30,100,10],[0,0,1,0],[0,0,0,0],[9E9,9E9,9E9,9E9,9E9,9E9]],vmax,fine,t_plate\WObj:=w_plate;
    MoveL [[30,100,0],[0,0,1,0],[0,0,0,0],[9E9,9E9,9E9,9E9,9E9,9E9]],vPath250,fine,t_plate\WObj:=w_plate;
    SetDO do1,1;
    MoveL [[130,100,0],[0,0,1,0],[0,0,0,0],[9E9,9E9,9E9,9E9,9E9,9E9]],vPath40,z0,t_plate\WObj:=w_plate;
    MoveC [[155,125,0],[0,0,1,0],[0,0,0,0],[9E9,9E9,9E9,9E9,9E9,9E9]],[[130,150,0],[0,0,1,0],[0,0,0,0],[9E9,9E9,9E9,9E9,9E9,9E9]],vPath40,z0,t_plate\WObj:=w_plate;
    MoveL [[60,150,0],[0,0,1,0],[0,0,0,0],[9E9,9E9,9E9,9E9,9E9,9E9]],vPath40,fine,t_plate\WObj:=w_plate;
    SetDO do1,0;
    MoveL [[60,150,10],[0,0,1,0],[0,0,0,0],[9E9,9E9,9E9,9E9,9E9,9E9]],vPath250,fine,t_plate\WObj:=w_plate;
    MoveAbsJ [[0,0,0,0,90,0],[9E9,9E9,9E9,9E9,9E9,9E9]],vmax,fine,t_plate;
  ENDPROC
ENDMODULE
