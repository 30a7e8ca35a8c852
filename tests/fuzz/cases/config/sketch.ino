//#define SMALL
#ifndef HZ
#define HZ 14'000'000
#endif
#if defined(SMALL) && !OTHER
Arduino_ST7701_RGBPanel lcd(b, -1, 0, true, 480, 480, ops, sizeof(ops), true, 1, 2, 3, 4, 5, 6);
#elif chosen || B
auto bus = new Arduino_ESP32RGBPanel(1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,
	HIGH, 8, 4, 43, 1, 8, 4, 12, 1, GFX_NOT_DEFINED, false, 0);
auto lcd = new Arduino_RGB_Display(cfg::wide, 272, bus, 0, true, NULL, -1, NULL, 0, 4);
#endif
const int wide = 476;
void setup() { lcd->begin(HZ); }
