// The last fields lie beyond the 1020 bytes that one ARMv7 float load can reach.
class Main {
    public static void main(String[] args) {
        Wide wide = new Wide();
        wide.f0 = 0.5f;
        wide.f255 = 1.5f;
        wide.f256 = 2.5f;
        wide.f299 = 3.5f;
        System.out.println(wide.f0);
        System.out.println(wide.f43);
        System.out.println(wide.f255);
        System.out.println(wide.f256);
        System.out.println(wide.f299);
    }
}

class Wide {
    float f0; float f1; float f2; float f3; float f4; float f5; float f6; float f7; float f8; float f9;
    float f10; float f11; float f12; float f13; float f14; float f15; float f16; float f17; float f18; float f19;
    float f20; float f21; float f22; float f23; float f24; float f25; float f26; float f27; float f28; float f29;
    float f30; float f31; float f32; float f33; float f34; float f35; float f36; float f37; float f38; float f39;
    float f40; float f41; float f42; float f43; float f44; float f45; float f46; float f47; float f48; float f49;
    float f50; float f51; float f52; float f53; float f54; float f55; float f56; float f57; float f58; float f59;
    float f60; float f61; float f62; float f63; float f64; float f65; float f66; float f67; float f68; float f69;
    float f70; float f71; float f72; float f73; float f74; float f75; float f76; float f77; float f78; float f79;
    float f80; float f81; float f82; float f83; float f84; float f85; float f86; float f87; float f88; float f89;
    float f90; float f91; float f92; float f93; float f94; float f95; float f96; float f97; float f98; float f99;
    float f100; float f101; float f102; float f103; float f104; float f105; float f106; float f107; float f108; float f109;
    float f110; float f111; float f112; float f113; float f114; float f115; float f116; float f117; float f118; float f119;
    float f120; float f121; float f122; float f123; float f124; float f125; float f126; float f127; float f128; float f129;
    float f130; float f131; float f132; float f133; float f134; float f135; float f136; float f137; float f138; float f139;
    float f140; float f141; float f142; float f143; float f144; float f145; float f146; float f147; float f148; float f149;
    float f150; float f151; float f152; float f153; float f154; float f155; float f156; float f157; float f158; float f159;
    float f160; float f161; float f162; float f163; float f164; float f165; float f166; float f167; float f168; float f169;
    float f170; float f171; float f172; float f173; float f174; float f175; float f176; float f177; float f178; float f179;
    float f180; float f181; float f182; float f183; float f184; float f185; float f186; float f187; float f188; float f189;
    float f190; float f191; float f192; float f193; float f194; float f195; float f196; float f197; float f198; float f199;
    float f200; float f201; float f202; float f203; float f204; float f205; float f206; float f207; float f208; float f209;
    float f210; float f211; float f212; float f213; float f214; float f215; float f216; float f217; float f218; float f219;
    float f220; float f221; float f222; float f223; float f224; float f225; float f226; float f227; float f228; float f229;
    float f230; float f231; float f232; float f233; float f234; float f235; float f236; float f237; float f238; float f239;
    float f240; float f241; float f242; float f243; float f244; float f245; float f246; float f247; float f248; float f249;
    float f250; float f251; float f252; float f253; float f254; float f255; float f256; float f257; float f258; float f259;
    float f260; float f261; float f262; float f263; float f264; float f265; float f266; float f267; float f268; float f269;
    float f270; float f271; float f272; float f273; float f274; float f275; float f276; float f277; float f278; float f279;
    float f280; float f281; float f282; float f283; float f284; float f285; float f286; float f287; float f288; float f289;
    float f290; float f291; float f292; float f293; float f294; float f295; float f296; float f297; float f298; float f299;
}
