// The last sample lies beyond the reach of ARMv7's instruction to load a float.
class Main {
    public static void main(String[] args) {
        Recorder recorder = new Recorder();
        System.out.println(recorder.last(3));
    }
}

class Recorder {
    Samples samples;
    public float last(int tries) {
        if (tries > 50) samples = new Samples();
        if (tries > 0) return 0.5f * this.last(tries - 1);
        return samples.s259;
    }
}

class Samples {
    float s0; float s1; float s2; float s3; float s4; float s5; float s6; float s7; float s8; float s9;
    float s10; float s11; float s12; float s13; float s14; float s15; float s16; float s17; float s18;
    float s19; float s20; float s21; float s22; float s23; float s24; float s25; float s26; float s27;
    float s28; float s29; float s30; float s31; float s32; float s33; float s34; float s35; float s36;
    float s37; float s38; float s39; float s40; float s41; float s42; float s43; float s44; float s45;
    float s46; float s47; float s48; float s49; float s50; float s51; float s52; float s53; float s54;
    float s55; float s56; float s57; float s58; float s59; float s60; float s61; float s62; float s63;
    float s64; float s65; float s66; float s67; float s68; float s69; float s70; float s71; float s72;
    float s73; float s74; float s75; float s76; float s77; float s78; float s79; float s80; float s81;
    float s82; float s83; float s84; float s85; float s86; float s87; float s88; float s89; float s90;
    float s91; float s92; float s93; float s94; float s95; float s96; float s97; float s98; float s99;
    float s100; float s101; float s102; float s103; float s104; float s105; float s106; float s107;
    float s108; float s109; float s110; float s111; float s112; float s113; float s114; float s115;
    float s116; float s117; float s118; float s119; float s120; float s121; float s122; float s123;
    float s124; float s125; float s126; float s127; float s128; float s129; float s130; float s131;
    float s132; float s133; float s134; float s135; float s136; float s137; float s138; float s139;
    float s140; float s141; float s142; float s143; float s144; float s145; float s146; float s147;
    float s148; float s149; float s150; float s151; float s152; float s153; float s154; float s155;
    float s156; float s157; float s158; float s159; float s160; float s161; float s162; float s163;
    float s164; float s165; float s166; float s167; float s168; float s169; float s170; float s171;
    float s172; float s173; float s174; float s175; float s176; float s177; float s178; float s179;
    float s180; float s181; float s182; float s183; float s184; float s185; float s186; float s187;
    float s188; float s189; float s190; float s191; float s192; float s193; float s194; float s195;
    float s196; float s197; float s198; float s199; float s200; float s201; float s202; float s203;
    float s204; float s205; float s206; float s207; float s208; float s209; float s210; float s211;
    float s212; float s213; float s214; float s215; float s216; float s217; float s218; float s219;
    float s220; float s221; float s222; float s223; float s224; float s225; float s226; float s227;
    float s228; float s229; float s230; float s231; float s232; float s233; float s234; float s235;
    float s236; float s237; float s238; float s239; float s240; float s241; float s242; float s243;
    float s244; float s245; float s246; float s247; float s248; float s249; float s250; float s251;
    float s252; float s253; float s254; float s255; float s256; float s257; float s258; float s259;
}
